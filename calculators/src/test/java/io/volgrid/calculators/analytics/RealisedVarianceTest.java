package io.volgrid.calculators.analytics;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.volgrid.calculators.model.Millis;
import java.util.Random;
import org.junit.jupiter.api.Test;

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

        VariancePremium premium = VariancePremium.of(samples, 0, 30, 70);

        // 8,640 returns give a standard error of 60 / sqrt(2 * 8,640) = 0.46 points.
        assertEquals(60, premium.realised().volatilityPercent(), 3 * 0.46);
        assertEquals(1, premium.realised().coverage());
        assertEquals(premium.realised().variance() - 0.49, premium.premium(), 1e-15);
        assertEquals(
                0.5,
                VariancePremium.of(samples, 15 * Millis.DAY, 30, 70).realised().coverage());
    }

    @Test
    void aReturnAcrossAGapIsLeftOut() {
        SpotSamples samples = new SpotSamples();
        samples.add(0, 100);
        samples.add(STEP, 101);
        samples.add(STEP - 1, 500);
        samples.add(3 * STEP, 200);
        samples.add(3 * STEP + 1, 202);

        RealisedVariance realised = samples.realised(0, 4 * STEP);

        assertEquals(Math.pow(Math.log(1.01), 2) * 365 * 288, realised.variance(), 1e-9);
        assertEquals(0.5, realised.coverage());
        assertNull(VariancePremium.of(samples, 10 * STEP, 1, 50).premium());
        assertEquals(0, samples.realised(STEP, 0).coverage());
    }
}
