package io.volgrid.calculators.analytics;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Warning;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RealisedVarianceTest {
    private static final long STEP = SpotSamples.INTERVAL_MILLIS;

    @Test
    void recoversTheVolatilityOfARandomWalkAndItsPremium() {
        Random random = new Random(29);
        SpotSamples samples = new SpotSamples();
        double spot = 30_000;
        for (long time = 0; time <= 30 * Millis.DAY; time += Millis.MINUTE) {
            samples.add(time, spot);
            spot *= Math.exp(0.6 * Math.sqrt(Millis.years(Millis.MINUTE)) * random.nextGaussian());
        }

        VariancePremium premium = premium(samples, 0, 30, 70);

        // 8,640 returns give a standard error of 60 / sqrt(2 * 8,640) = 0.46 points.
        assertEquals(60, premium.realised().volatilityPercent(), 3 * 0.46);
        assertEquals(1, premium.realised().coverage());
        assertEquals(premium.realised().variance() - 0.49, premium.premium(), 1e-15);
        assertEquals(0.5, premium(samples, 15 * Millis.DAY, 30, 70).realised().coverage());
    }

    @Test
    void aReturnAcrossAGapCountsOverItsOwnTime() {
        SpotSamples samples = new SpotSamples();
        samples.add(0, 100);
        samples.add(STEP, 101);
        samples.add(STEP - 1, 500);
        samples.add(3 * STEP, 100);
        samples.add(3 * STEP + 1, 101);
        samples.add(10 * STEP, 100);
        samples.add(18 * STEP + STEP / 2, 101);

        RealisedVariance realised = samples.realised(0, 20 * STEP, 20 * STEP);

        // Five returns of ±1% in 18.5 intervals, of which a year has 105,120.
        assertEquals(5 * Math.pow(Math.log(1.01), 2) * 105_120 / 18.5, realised.variance(), 1e-9);
        assertEquals(0.25, realised.coverage());
        assertEquals(List.of(), realised.warnings());
        assertNull(premium(samples, 30 * STEP, 1, 50).premium());
        assertEquals(0, samples.realised(STEP, 0, 0).coverage());
    }

    @Test
    void fourReturnsGiveNoFigureAndAShortSpanADoubtfulOne() {
        SpotSamples samples = everyStep("100 101 100 101 100 101");

        assertNull(samples.realised(0, 4 * STEP, 4 * STEP).variance());
        assertEquals(List.of("too-few-returns"), codes(samples.realised(0, 4 * STEP, 4 * STEP)));
        assertEquals(List.of(), codes(samples.realised(0, 6 * STEP, 6 * STEP)));
        assertNotNull(samples.realised(0, 7 * STEP, 7 * STEP).variance());
        assertEquals(List.of("too-few-returns"), codes(samples.realised(0, 7 * STEP, 7 * STEP)));
    }

    @Test
    void aWindowIsOpenWhileAWholeIntervalIsLeft() {
        SpotSamples samples = everyStep("100 101 100 101 100 101 100 150");

        RealisedVariance open = samples.realised(0, 7 * STEP, 6 * STEP);

        assertEquals(List.of("window-open"), codes(open));
        assertEquals(samples.realised(0, 6 * STEP, 6 * STEP).variance(), open.variance());
        assertEquals(List.of(), codes(samples.realised(0, 7 * STEP, 6 * STEP + 1)));
    }

    /** The window holds the second sample to the eighth. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            100 100 100 200 100 100 100 100 100 | 3
            100 100 100   1   1   1 100 100 100 | 3
            100 100  50 100 100 900 100 100 100 | 2 5
            100 900 100 100 100 100 100 900 100 | 1 7
            100 100 100 199 100 100 100 100 100 | ''
            100 100 100 300 300 300 300 300 300 | ''
            100 100 100 100 100 100 100 100 900 100 | ''
            """)
    void eachSpikeInTheWindowIsNamedByItsTime(String prices, String steps) {
        List<Warning> warnings =
                everyStep(prices).realised(STEP, 7 * STEP, 7 * STEP).warnings();

        warnings.forEach(warning -> assertEquals("spot-spike", warning.code()));
        assertEquals(
                steps,
                warnings.stream()
                        .map(warning -> String.valueOf(warning.timeMillis() / STEP))
                        .collect(Collectors.joining(" ")));
    }

    @Test
    void ofManySpikesTwentyAreNamedAndTheRestCounted() {
        List<Warning> warnings = everyStep("100" + " 900 100 100 100".repeat(50))
                .realised(0, 200 * STEP, 200 * STEP)
                .warnings();

        assertEquals(20, warnings.size());
        assertTrue(warnings.get(19).message().endsWith("not listed: 30"), warnings::toString);
    }

    private static VariancePremium premium(SpotSamples samples, long startMillis, int days, double impliedPercent) {
        long endMillis = startMillis + days * Millis.DAY;
        return new VariancePremium(impliedPercent, samples.realised(startMillis, endMillis, endMillis));
    }

    private static SpotSamples everyStep(String prices) {
        SpotSamples samples = new SpotSamples();
        String[] words = prices.split(" +", -1);
        for (int step = 0; step < words.length; step++) {
            samples.add(step * STEP, Double.parseDouble(words[step]));
        }
        return samples;
    }

    private static List<String> codes(RealisedVariance realised) {
        return realised.warnings().stream().map(Warning::code).toList();
    }
}
