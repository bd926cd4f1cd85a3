package io.volgrid.ops.sim;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/** One expiry's strikes: round numbers, dense at the money, reaching five standard deviations to each side. */
final class Strikes {
    private static final double REACH_DEVIATIONS = 5;
    private static final double WING_STRETCH = 1.6;
    private static final double MIN_DEVIATION = 0.01;

    private final TreeSet<Double> listed = new TreeSet<>();
    private final int count;

    Strikes(int count) {
        this.count = count;
    }

    /** Lays a grid over the current smile, lists a strike at each point with none nearby, and returns those. */
    List<Double> extend(MixtureSmile smile) {
        boolean first = listed.isEmpty();
        List<Double> added = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            double target = gridPoint(smile, i);
            double spacing = Math.min(target / 2, gridPoint(smile, i + 0.5) - gridPoint(smile, i - 0.5));
            if (first
                    || listed.subSet(target - 0.8 * spacing, target + 0.8 * spacing)
                            .isEmpty()) {
                double strike = round(target, 0.7 * spacing);
                if (listed.add(strike)) {
                    added.add(strike);
                }
            }
        }
        return added;
    }

    private double gridPoint(MixtureSmile smile, double position) {
        double deviations = REACH_DEVIATIONS
                * StrictMath.sinh(WING_STRETCH * (2 * position / (count - 1) - 1))
                / StrictMath.sinh(WING_STRETCH);
        // Long expiries at a high volatility would otherwise reach strikes too extreme for an instrument name.
        double deviation = Math.min(1, Math.max(MIN_DEVIATION, smile.deviation));
        return smile.forward * StrictMath.exp(deviations * deviation);
    }

    /** Rounds to the largest unit of the form 1, 2 or 5 times a power of ten that is at most {@code maxUnit}. */
    private static double round(double strike, double maxUnit) {
        int exponent = (int) Math.floor(StrictMath.log10(maxUnit));
        double lead = maxUnit / StrictMath.pow(10, exponent);
        int digit = lead >= 5 ? 5 : lead >= 2 ? 2 : 1;
        long units = Math.round(strike / (digit * StrictMath.pow(10, exponent)));
        return BigDecimal.valueOf(units * digit, -exponent).doubleValue();
    }
}
