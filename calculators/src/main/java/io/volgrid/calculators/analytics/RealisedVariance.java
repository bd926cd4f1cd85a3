package io.volgrid.calculators.analytics;

import org.jspecify.annotations.Nullable;

/**
 * The squared five-minute log returns of spot in a window, annualised over the time that they cover.
 *
 * @param variance 0.64 is 80% volatility; null with no return in the window
 * @param coverage the share of the window's five-minute returns that had data, from 0 to 1
 */
public record RealisedVariance(
        long fromMillis, long toMillis, @Nullable Double variance, long returns, double coverage) {
    /** In percent, like the indices; null with no return in the window. */
    public @Nullable Double volatilityPercent() {
        return variance == null ? null : 100 * StrictMath.sqrt(variance);
    }
}
