package io.volgrid.calculators.analytics;

/**
 * The smile at one strike. Volatilities are annualised fractions, and sensitivities are those of the forward value.
 *
 * @param moneyness strike over forward
 * @param slope the volatility's change for one USD of strike
 * @param vega the price's change in USD for a change of 1 (100 points) in volatility
 * @param call a call's deltas
 */
public record SmilePoint(double moneyness, double strike, double volatility, double slope, double vega, Deltas call) {
    /** Black's delta plus vega times the slope times κ, which is 0, 1, -K/F and K/F in this order. */
    public record Deltas(double stickyStrike, double stickyTree, double stickyDelta, double minimumVariance) {}

    /** A put's deltas: by parity, a call's less one. */
    public Deltas put() {
        return new Deltas(
                call.stickyStrike() - 1, call.stickyTree() - 1, call.stickyDelta() - 1, call.minimumVariance() - 1);
    }
}
