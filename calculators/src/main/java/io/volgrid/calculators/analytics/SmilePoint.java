package io.volgrid.calculators.analytics;

import io.volgrid.calculators.model.Warning;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;

/**
 * The smile at one strike. Volatilities are annualised fractions, and sensitivities are those of the forward value.
 *
 * @param moneyness strike over forward
 * @param slope the volatility's change for one USD of strike
 * @param vega the price's change in USD for a change of 1 (100 points) in volatility
 * @param call a call's deltas
 */
public record SmilePoint(double moneyness, double strike, double volatility, double slope, double vega, Deltas call) {
    /** A call's delta lies between 0 and 1. An excess up to this is treated as noise in the far wings. */
    private static final double DELTA_TOLERANCE = 0.001;

    /** Black's delta plus vega times the slope times κ, which is 0, 1, -K/F and K/F in this order. */
    public record Deltas(double stickyStrike, double stickyTree, double stickyDelta, double minimumVariance) {}

    /** A put's deltas: by parity, a call's minus one. */
    public Deltas put() {
        return new Deltas(
                call.stickyStrike() - 1, call.stickyTree() - 1, call.stickyDelta() - 1, call.minimumVariance() - 1);
    }

    /** The reasons to doubt the point. They hold for a call and a put alike. */
    public List<Warning> warnings() {
        DoubleSummaryStatistics deltas = DoubleStream.of(
                        call.stickyStrike(), call.stickyTree(), call.stickyDelta(), call.minimumVariance())
                .summaryStatistics();
        if (deltas.getMin() >= -DELTA_TOLERANCE && deltas.getMax() <= 1 + DELTA_TOLERANCE) {
            return List.of();
        }
        String message = String.format(
                Locale.ROOT,
                "at the strike %.7g a call's deltas run from %.4g to %.4g, outside 0 to 1;"
                        + " the smile is too steep there, so look for a stray quote nearby",
                strike,
                deltas.getMin(),
                deltas.getMax());
        return List.of(new Warning("delta-range", message, null, null, strike, null, null));
    }
}
