package io.volgrid.calculators.bvx;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SpotRateTest {
    private static final SpotRate RATE = new SpotRate(1, 0.1, 1);

    private static double rate(Levels bids, Levels asks) {
        return RATE.of(new OrderBook(bids, asks));
    }

    @Test
    void theWorkedExamples() {
        assertEquals(102.6684946962, rate(Levels.of(100, 2, 98, 2, 80, 5), Levels.of(104, 1, 108, 3, 130, 5)), 1e-10);
        assertEquals(102.5333714486, rate(Levels.of(100, 2, 98, 1), Levels.of(104, 1, 108, 30)), 1e-10);
        assertEquals(15, rate(Levels.of(10, 5), Levels.of(20, 5)));
    }

    @Test
    void emptyLockedCrossedAndShallowBooksAreNotViable() {
        assertEquals(0, rate(Levels.EMPTY, Levels.of(20, 5)));
        assertEquals(0, rate(Levels.of(10, 5), Levels.EMPTY));
        assertEquals(0, rate(Levels.of(10, 5), Levels.of(10, 5)));
        assertEquals(0, rate(Levels.of(11, 5), Levels.of(10, 5)));
        assertEquals(0, rate(Levels.of(10, 0.5, 9, 0.4), Levels.of(11, 5)));
        assertEquals(10.5, RATE.of(ChainBuilder.book(10, 11)));
    }

    @Test
    void roundingErrorDecidesNeitherSpreadNorDepth() {
        // (0.055 - 0.045) / 0.1 is a little above 0.1 in doubles, and 0.7 + 0.1 + 0.1 + 0.1 a little below 1.
        assertTrue(rate(Levels.of(0.052, 1, 0.045, 1), Levels.of(0.055, 2)) < 0.0535 - 1e-4);
        assertEquals(9, rate(Levels.of(10, 0.7, 9, 0.1, 8, 0.1, 7, 0.1), Levels.of(11, 1)));
    }

    @Test
    void hugeSizesNeedNoStepByStepWalk() {
        // Half the volume at a mid of 100 and half at 99.5: the weights are those of the integral.
        double first = (1 - Math.exp(-0.5 / 0.3)) / (1 - Math.exp(-1 / 0.3));

        assertEquals(99.5 + first / 2, rate(Levels.of(99, 1e300, 98, 1e300), Levels.of(101, 1e308)), 1e-12);
        assertEquals(100, rate(Levels.of(99, 1e308, 99, 1e308), Levels.of(101, 1e308, 101, 1e308)), 1e-12);
    }

    @Property(tries = 1_000, seed = "7")
    void theSeriesEqualsAWalkOfEveryStep(@ForAll long seed) {
        Random random = new Random(seed);
        Levels bids = side(random, 100, -1);
        Levels asks = side(random, 100 + random.nextInt(30), 1);
        double step = random.nextBoolean() ? 0.1 : 1;

        assertEquals(stepByStep(bids, asks, step), new SpotRate(step, 0.1, 1).of(new OrderBook(bids, asks)), 1e-11);
    }

    private static Levels side(Random random, double best, int direction) {
        double[] levels = new double[2 * (1 + random.nextInt(8))];
        double price = best;
        for (int i = 0; i < levels.length; i += 2) {
            levels[i] = price;
            levels[i + 1] = random.nextInt(60) * 0.05;
            price += direction * random.nextInt(4);
        }
        return Levels.of(levels);
    }

    private static double stepByStep(Levels bids, Levels asks, double step) {
        List<Double> mids = new ArrayList<>();
        for (int steps = 1; asks.best() > bids.best(); steps++) {
            double bid = marginal(bids, steps, step);
            double ask = marginal(asks, steps, step);
            if (bid == 0 || ask == 0 || (steps > 1 && (ask - bid) / (ask + bid) > 0.1 + 1e-12)) {
                break;
            }
            mids.add((bid + ask) / 2);
        }
        double sum = 0;
        double weights = 0;
        for (int i = 0; i < mids.size(); i++) {
            double weight = Math.exp(-(i + 1) / (0.3 * mids.size()));
            sum += weight * mids.get(i);
            weights += weight;
        }
        return mids.isEmpty() ? 0 : sum / weights;
    }

    private static double marginal(Levels side, int steps, double step) {
        double size = 0;
        for (int level = 0; level < side.count(); level++) {
            size += side.size(level);
            if (Math.floor(size / step + 1e-6) >= steps) {
                return side.price(level);
            }
        }
        return 0;
    }
}
