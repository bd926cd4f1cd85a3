package io.volgrid.ops.sim;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.analytics.RealisedVariance;
import io.volgrid.calculators.analytics.SpotSamples;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import java.time.Instant;
import java.util.DoubleSummaryStatistics;
import org.junit.jupiter.api.Test;

class RealisedVolatilityTest {
    @Test
    void realisedVarianceOfSpotTicksMatchesTheSimulatedVariance() {
        long start = Instant.parse("2026-01-05T00:00:00Z").toEpochMilli();
        long end = start + 14 * Millis.DAY;
        Simulator simulator = new Simulator(SimSpec.of(MarketId.parse("sim-btc"), 41, start)
                .withOptions(120)
                .withDepth(1));
        SpotSamples samples = new SpotSamples();
        DoubleSummaryStatistics trueVariance = new DoubleSummaryStatistics();
        for (long time = start; time <= end; time += SpotSamples.INTERVAL_MILLIS) {
            for (Tick tick : simulator.jumpTo(time, 0)) {
                if (tick instanceof Tick.Spot spot) {
                    samples.add(spot.timeMillis(), spot.price());
                }
            }
            trueVariance.accept(Math.pow(simulator.trueVolatility(0) / 100, 2));
        }

        RealisedVariance realised = samples.realised(start, end, end);

        assertEquals(1, realised.coverage());
        // 4,032 returns give a standard error of sqrt(2 / 4,032) = 0.022.
        assertEquals(1, realised.variance() / trueVariance.getAverage(), 3 * 0.022);
    }
}
