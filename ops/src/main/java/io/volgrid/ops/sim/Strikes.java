package io.volgrid.ops.sim;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/** One expiry's strikes: round numbers, dense at the money, reaching five deviations to each side. */
final class Strikes {
    private static final double REACH_DEVIATIONS = 5;
    private static final double WING_STRETCH = 1.6;
    private static final double NARROWEST_DEVIATION = 0.01;

    private final TreeSet<Double> listed = new TreeSet<>();
    private final int count;

    Strikes(int count) {
        this.count = count;
    }

    /** Lists a strike wherever the smile now wants one and none is near, and returns the new ones. */
    List<Double> extend(MixtureSmile smile) {
        boolean first = listed.isEmpty();
        List<Double> added = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            double wanted = place(smile, i);
            double spacing = Math.min(wanted / 2, place(smile, i + 0.5) - place(smile, i - 0.5));
            if (first
                    || listed.subSet(wanted - 0.8 * spacing, wanted + 0.8 * spacing)
                            .isEmpty()) {
                double strike = round(wanted, 0.7 * spacing);
                if (listed.add(strike)) {
                    added.add(strike);
                }
            }
        }
        return added;
    }

    private double place(MixtureSmile smile, double position) {
        double deviations = REACH_DEVIATIONS
                * StrictMath.sinh(WING_STRETCH * (2 * position / (count - 1) - 1))
                / StrictMath.sinh(WING_STRETCH);
        // Long expiries at a high volatility would otherwise reach strikes that no name can hold.
        double deviation = Math.min(1, Math.max(NARROWEST_DEVIATION, smile.deviation));
        return smile.forward * StrictMath.exp(deviations * deviation);
    }

    /** Rounds to the largest unit of the form 1, 2 or 5 times a power of ten that is at most {@code coarsest}. */
    private static double round(double strike, double coarsest) {
        int exponent = (int) Math.floor(StrictMath.log10(coarsest));
        double lead = coarsest / StrictMath.pow(10, exponent);
        int digit = lead >= 5 ? 5 : lead >= 2 ? 2 : 1;
        long units = Math.round(strike / (digit * StrictMath.pow(10, exponent)));
        return BigDecimal.valueOf(units * digit, -exponent).doubleValue();
    }
}
