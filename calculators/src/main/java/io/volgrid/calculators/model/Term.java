package io.volgrid.calculators.model;

import org.jspecify.annotations.Nullable;

/**
 * What one expiry gives to an index.
 *
 * @param atm the strike at which puts give way to calls; null where the method has none
 * @param strikes how many strikes were used, from {@code lowest} to {@code highest}
 * @param value annualised variance (0.64 is 80% volatility) or skewness, as {@code measure} says
 */
public record Term(
        long expiryMillis,
        double years,
        double forward,
        @Nullable Double atm,
        int strikes,
        double lowest,
        double highest,
        Measure measure,
        double value) {
    public enum Measure {
        VARIANCE,
        SKEWNESS
    }
}
