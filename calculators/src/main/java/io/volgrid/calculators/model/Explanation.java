package io.volgrid.calculators.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A value broken down by strike. A republished value is explained by the cut at which it was calculated.
 *
 * @param expiries earliest first. The lists of an explanation are not copied, so do not change them
 */
public record Explanation(IndexValue value, List<Expiry> expiries) {
    /**
     * An expiry that the method considered.
     *
     * @param term its term, or null with a {@code reason}
     * @param used whether the term went into the value
     * @param adjustment the part of the term's value that belongs to no strike, such as the correction for the gap
     *     between the forward and the ATM strike. It and the strikes' contributions add up to the term's value
     * @param strikes every listed strike, lowest first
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
     * @param priceUsd the price as it enters the formula; 0 if there is none
     * @param deltaK the width ΔK that the strike covers, in USD; 0 if it is left out
     * @param contribution its share of {@link Term#value}; 0 if it is left out
     * @param leftOut why the strike does not count, such as {@code beyond-tail}; null if it does
     */
    public record Strike(
            double strike,
            Side side,
            double priceUsd,
            double deltaK,
            double contribution,
            @Nullable String leftOut) {}

    /** The option whose price is used at a strike. */
    public enum Side {
        /** The put, below the ATM strike or the forward. */
        PUT,
        /** The mean of call and put. Also marks every strike of an expiry that failed before it had a strip. */
        BOTH,
        /** The call, above the ATM strike or the forward. */
        CALL
    }
}
