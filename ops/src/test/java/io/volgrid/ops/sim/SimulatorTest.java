package io.volgrid.ops.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SimulatorTest {
    private static final long START = Instant.parse("2026-01-05T00:00:00Z").toEpochMilli();
    private static final long MONTH = 30 * Millis.DAY;

    @Test
    void sameSeedGivesTheSameTicksAndAnotherSeedDoesNot() {
        assertEquals(ticks(spec("sim-btc", 7)), ticks(spec("sim-btc", 7)));
        assertNotEquals(ticks(spec("sim-btc", 7)), ticks(spec("sim-btc", 8)));
    }

    @Test
    void specSetsTheOptionCountAndTheQuoteRate() {
        for (int options : new int[] {120, 1_000, 20_000}) {
            Simulator simulator = new Simulator(spec("sim-eth", 1)
                    .withOptions(options)
                    .withTicksPerSecond(5_005)
                    .withStepMillis(100));
            simulator.step();
            long books = 0;
            for (int step = 0; step < 10; step++) {
                books += simulator.step().stream()
                        .filter(Tick.Book.class::isInstance)
                        .count();
            }

            assertEquals(
                    options,
                    simulator.options().stream()
                            .map(Instrument::name)
                            .distinct()
                            .count());
            assertEquals(5_005, books);
            simulator.options().forEach(option -> assertEquals(option, InstrumentNames.parse(option.name())));
        }
    }

    @Test
    void smileIntegratesToItsVarianceAndMomentsAndHasAPutSkew() {
        // Static replication (Carr and Madan), by the midpoint rule.
        MixtureSmile smile = new MixtureSmile(100, 0.04);
        double logContract = 0;
        double second = 0;
        for (int i = 0; i < 50_000; i++) {
            double strike = 0.01 * (i + 0.5);
            logContract += 2 * smile.timeValue(strike) / (strike * strike) * 0.01;
            second += 2 * smile.timeValue(strike) / (100 * 100) * 0.01;
        }

        assertEquals(0.04, logContract, 1e-6);
        assertEquals(smile.moment(2) - 1, second, 1e-6);
        // On a flat smile these two are equal, by put-call symmetry.
        assertTrue(smile.timeValue(80) > 1.2 * 0.8 * smile.timeValue(125));
    }

    @Test
    void spotMovesWithTheStatedVolatility() {
        Underlying underlying = new Underlying(spec("sim-btc", 3));
        double stated = 0;
        double realised = 0;
        for (int i = 0; i < 40_000; i++) {
            double before = underlying.spot();
            stated += underlying.expectedVariance(0) * Millis.years(5 * Millis.MINUTE);
            underlying.move(5 * Millis.MINUTE);
            realised += Math.pow(Math.log(underlying.spot() / before), 2);
        }

        // The standard error is about sqrt(2 / 40,000) = 0.007.
        assertEquals(1, realised / stated, 0.03);
    }

    @Test
    void expiriesRollAndAlwaysSpanSevenTo180Days() {
        Simulator simulator = new Simulator(spec("simcme-btc", 2).withOptions(200));
        for (long time = START; time < START + 14 * MONTH; time += 31 * Millis.HOUR) {
            simulator.jumpTo(time, 0);
            var expiries = simulator.options().stream()
                    .mapToLong(Instrument::expiryMillis)
                    .summaryStatistics();

            assertTrue(expiries.getMin() > time && expiries.getMin() <= time + 7 * Millis.DAY);
            assertTrue(expiries.getMax() > time + 6 * MONTH);
            assertTrue(expiries.getCount() < 1_000);
        }
    }

    private static SimSpec spec(String market, long seed) {
        return SimSpec.of(MarketId.parse(market), seed, START);
    }

    private static List<Tick> ticks(SimSpec spec) {
        Simulator simulator = new Simulator(spec);
        List<Tick> ticks = new ArrayList<>();
        for (int step = 0; step < 5; step++) {
            simulator.step(ticks::add);
        }
        return ticks;
    }
}
