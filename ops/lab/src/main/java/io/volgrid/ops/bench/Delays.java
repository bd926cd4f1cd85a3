package io.volgrid.ops.bench;

import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/** A thread-safe histogram of delays, accurate to three significant digits. */
final class Delays {
    private static final double MICROS_PER_MILLI = 1_000;

    private final Histogram micros = new ConcurrentHistogram(3);

    void addMillis(double millis) {
        micros.recordValue(Math.max(0, Math.round(millis * MICROS_PER_MILLI)));
    }

    long count() {
        return micros.getTotalCount();
    }

    long countOver(long millis) {
        return count() - micros.getCountBetweenValues(0, Math.round(millis * MICROS_PER_MILLI));
    }

    double percentileMillis(double percent) {
        return micros.getValueAtPercentile(percent) / MICROS_PER_MILLI;
    }
}
