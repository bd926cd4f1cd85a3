package io.volgrid.calculators.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value, strike by strike. A republished value is explained by the cut at which it was calculated. */
public record Explanation(IndexValue value, List<Expiry> expiries) {
    /**
     * An expiry that the method looked at.
     *
     * @param term its term, or null with a {@code reason}
     * @param used whether the term went into the value
     * @param adjustment the part of the term's value that belongs to no strike, such as the correction for the gap
     *     between the forward and the ATM strike; with the strikes' contributions it adds up to the term's value
     */
    public record Expiry(
            long expiryMillis,
            @Nullable Term term,
            @Nullable Reason reason,
            boolean used,
            double adjustment,
            List<Strike> strikes) {}

    /**
     * One strike's part in a term.
     *
     * @param priceUsd the price as it enters the formula; 0 where there is none
     * @param leftOut why the strike does not count, such as {@code beyond-tail}; null when it does
     */
    public record Strike(
            double strike,
            Side side,
            double priceUsd,
            double deltaK,
            double contribution,
            @Nullable String leftOut) {}

    /** The option that stands for a strike. {@code BOTH} is the mean of call and put. */
    public enum Side {
        PUT,
        BOTH,
        CALL
    }
}
