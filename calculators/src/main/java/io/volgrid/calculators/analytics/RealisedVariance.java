package io.volgrid.calculators.analytics;

import io.volgrid.calculators.model.Warning;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The squared log returns between a window's spot samples, annualised over the time that they span.
 *
 * @param variance 0.64 is 80% volatility; null with fewer than five returns
 * @param coverage the returns as a share of the window's five-minute intervals, from 0 to 1
 */
public record RealisedVariance(
        long fromMillis,
        long toMillis,
        @Nullable Double variance,
        long returns,
        double coverage,
        List<Warning> warnings) {
    static final int MIN_RETURNS = 5;

    public RealisedVariance {
        warnings = List.copyOf(warnings);
    }

    /** In percent, like the indices; null with no variance. */
    public @Nullable Double volatilityPercent() {
        return variance == null ? null : 100 * StrictMath.sqrt(variance);
    }
}
