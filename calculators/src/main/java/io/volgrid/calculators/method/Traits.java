package io.volgrid.calculators.method;

import java.util.OptionalDouble;

/**
 * What the warning rules need to know about a method, besides the strikes that it logs.
 *
 * @param weighsByStrike true if a price is divided by K², as in the log contract, and not by F². Unused for skewness
 * @param usesMids whether a wide spread moves a price
 * @param usesSpot whether the result depends on spot
 * @param cutDelta the delta below which the method deliberately leaves options out
 * @param takesFirstTwoMonthlies whether {@link MonthlyPair#EXPIRIES} could choose expiries nearer to the tenor
 */
public record Traits(
        boolean weighsByStrike,
        boolean usesMids,
        boolean usesSpot,
        OptionalDouble cutDelta,
        boolean takesFirstTwoMonthlies) {
    /** The log contract on mids, as the VIX is. */
    static final Traits DEFAULT = new Traits(true, true, false, OptionalDouble.empty(), false);
}
