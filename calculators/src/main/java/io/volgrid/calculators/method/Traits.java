package io.volgrid.calculators.method;

import java.util.OptionalDouble;

/**
 * What the warning rules need to know of a method, beyond the strikes that it logs.
 *
 * @param weighsByStrike whether a price counts over K², as in the log contract, rather than over F². Not read for skewness
 * @param usesMids whether a wide spread moves a price
 * @param usesSpot whether the result depends on spot
 * @param cutDelta the delta under which the method leaves options out on purpose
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
