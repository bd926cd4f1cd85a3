package io.volgrid.calculators.model;

import org.jspecify.annotations.Nullable;

/**
 * One expiry's contribution to an index.
 *
 * @param years the time from the cut to the expiry, in years of 365 days
 * @param atm the at-the-money strike, where puts end and calls begin; null if the method has none
 * @param strikes how many strikes were used, from the strike {@code lowest} to the strike {@code highest}
 * @param value the variance or the skewness, as {@code measure} says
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
    /** What a term's value is. */
    public enum Measure {
        /** Annualised variance: 0.64 is 80% volatility. */
        VARIANCE,
        /** The skewness of the price at expiry. It has no unit. */
        SKEWNESS
    }
}
