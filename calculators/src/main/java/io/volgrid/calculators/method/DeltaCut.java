package io.volgrid.calculators.method;

/**
 * Tells whether an option's delta reaches a threshold, without solving for its implied volatility. The deviations at
 * which delta equals the threshold are the roots of a quadratic, and price rises with deviation, so it is enough to
 * compare the price with Black's at those roots.
 */
public final class DeltaCut {
    private final double threshold;

    /** How far d1 may lie on the out-of-the-money side of 0. */
    private final double maxD1;

    public DeltaCut(double threshold) {
        this.threshold = threshold;
        maxD1 = -Black.normalQuantile(threshold);
    }

    public double threshold() {
        return threshold;
    }

    /** True if the delta reaches the threshold. The price must {@linkplain Black#hasImpliedVolatility be in range}. */
    public boolean keeps(boolean isCall, double forward, double strike, double price) {
        if (maxD1 == Double.POSITIVE_INFINITY) {
            return true;
        }
        double logMoneyness = StrictMath.log(forward / strike);
        double root = StrictMath.sqrt(maxD1 * maxD1 - 2 * logMoneyness);
        if (isCall) {
            return logMoneyness >= 0 || price >= forward * threshold - strike * Black.normalCdf(-root);
        }
        if (Double.isNaN(root)) {
            return false;
        }
        // A put's delta falls again at huge volatilities, so its price has an upper limit too.
        double tail = Black.normalCdf(-root);
        return (logMoneyness <= 0 || price >= strike * tail - forward * threshold)
                && price <= strike * (1 - tail) - forward * threshold;
    }
}
