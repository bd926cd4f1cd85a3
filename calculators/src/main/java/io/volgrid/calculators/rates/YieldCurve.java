package io.volgrid.calculators.rates;

import io.volgrid.calculators.model.Millis;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Continuously compounded rates by time to expiry in milliseconds: linear in days, and flat beyond the ends. */
final class YieldCurve implements LongToDoubleFunction {
    private static final double DAYS_PER_YEAR = 365;

    private final NavigableMap<Double, Double> ratesByDays = new TreeMap<>();

    /** Equation 5 of the BVX methodology, as printed. At least one rate must be given. */
    YieldCurve(@Nullable Double sofrPercent, SortedMap<String, Double> treasuryPercent) {
        if (sofrPercent != null) {
            ratesByDays.put(1.0, 360 * StrictMath.log1p(sofrPercent / 100 / 360) * DAYS_PER_YEAR / 360);
        }
        treasuryPercent.forEach((tenor, percent) ->
                ratesByDays.put(days(tenor), 2 * StrictMath.log1p(percent / 100 / 2) * DAYS_PER_YEAR / 360));
    }

    @Override
    public double applyAsDouble(long millisToExpiry) {
        double days = (double) millisToExpiry / Millis.DAY;
        Map.Entry<Double, Double> before = ratesByDays.floorEntry(days);
        Map.Entry<Double, Double> after = ratesByDays.higherEntry(days);
        if (before == null || after == null) {
            return Objects.requireNonNull(before == null ? after : before).getValue();
        }
        double share = (days - before.getKey()) / (after.getKey() - before.getKey());
        return before.getValue() + share * (after.getValue() - before.getValue());
    }

    private static double days(String tenor) {
        double count = Double.parseDouble(tenor.substring(0, tenor.length() - 1));
        return tenor.endsWith("Y") ? count * DAYS_PER_YEAR : count * DAYS_PER_YEAR / 12;
    }
}
