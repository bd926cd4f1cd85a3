package io.volgrid.calculators.bvx;

import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;

/**
 * A book's price from its depth: the mean of the marginal mids at each multiple of a step, weighted by
 * {@code exp(-v / (0.3 V))}, up to the volume V at which the spread grows too wide or a side runs out.
 *
 * @param deviation the widest (ask - bid) / (ask + bid) that still counts, past the first step
 * @param maxTopSpread the same limit for the first step; 1 lets any width pass
 */
record SpotRate(double step, double deviation, double maxTopSpread) {
    private static final double DECAY = 0.3;
    private static final double SPREAD_TOLERANCE = 1e-12;
    private static final double STEP_TOLERANCE = 1e-6;

    /** The rate, or 0 for a book that is not viable. */
    double of(OrderBook book) {
        if (book.bids().isEmpty() || book.asks().best() <= book.bids().best()) {
            return 0;
        }
        Runs runs = new Runs(book);
        if (!runs.advance() || !runs.isWithin(maxTopSpread)) {
            return 0;
        }
        double firstMid = runs.mid();
        if (!runs.isWithin(deviation)) {
            return firstMid;
        }
        double totalSteps = runs.lastStep;
        int count = 1;
        while (runs.advance() && runs.isWithin(deviation)) {
            totalSteps = runs.lastStep;
            count++;
        }
        return count == 1 ? firstMid : weighted(new Runs(book), count, totalSteps);
    }

    /** The weights of a run's steps form a geometric series, whose sum is a difference of two exponentials. */
    private static double weighted(Runs runs, int count, double totalSteps) {
        double sum = 0;
        double remaining = 1;
        for (int run = 0; run < count; run++) {
            runs.advance();
            double after = StrictMath.exp(-runs.lastStep / totalSteps / DECAY);
            sum += runs.mid() * (remaining - after);
            remaining = after;
        }
        return sum / (1 - remaining);
    }

    /** Iterates over the runs of steps in which neither marginal price changes. Step counts are doubles. */
    private final class Runs {
        private final Depth bids;
        private final Depth asks;
        private double lastStep;

        Runs(OrderBook book) {
            bids = new Depth(book.bids());
            asks = new Depth(book.asks());
        }

        boolean advance() {
            if (!bids.reachPast(lastStep) || !asks.reachPast(lastStep)) {
                return false;
            }
            lastStep = Math.min(bids.steps, asks.steps);
            return true;
        }

        double mid() {
            return bids.price() / 2 + asks.price() / 2;
        }

        boolean isWithin(double limit) {
            return (asks.price() - bids.price()) / 2 / mid() <= limit + SPREAD_TOLERANCE;
        }
    }

    /** The cumulative size of one side, down to the current level. */
    private final class Depth {
        private final Levels levels;
        private int level = -1;
        private double size;
        private double steps;

        Depth(Levels levels) {
            this.levels = levels;
        }

        boolean reachPast(double stepsTaken) {
            while (steps <= stepsTaken && level + 1 < levels.count()) {
                level++;
                size += Double.isNaN(levels.size(level)) ? step : levels.size(level);
                steps = Math.min(Math.floor(size / step + STEP_TOLERANCE), Double.MAX_VALUE);
            }
            return steps > stepsTaken;
        }

        double price() {
            return levels.price(level);
        }
    }
}
