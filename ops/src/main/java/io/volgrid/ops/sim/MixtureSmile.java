package io.volgrid.ops.sim;

/**
 * The price at one expiry as a mixture of two lognormals: a calm one, and a stressed one, wider and lower. This
 * gives a skewed, arbitrage-free smile, scaled so that the log contract, -2 E[ln(S/F)], equals the total variance.
 */
final class MixtureSmile {
    private static final double STRESS_WEIGHT = 0.25;
    private static final double CALM_WEIGHT = 1 - STRESS_WEIGHT;
    private static final double STRESS_DROP_DEVIATIONS = 0.45;
    private static final double STRESS_WIDTH = 1.6;

    final double forward;

    /** The square root of the total variance. */
    final double deviation;

    private final double calmMean;
    private final double stressMean;
    private final double calmDeviation;

    MixtureSmile(double forward, double totalVariance) {
        this.forward = forward;
        deviation = StrictMath.sqrt(totalVariance);
        stressMean = StrictMath.exp(-STRESS_DROP_DEVIATIONS * deviation);
        calmMean = (1 - STRESS_WEIGHT * stressMean) / CALM_WEIGHT;
        double componentVariance = totalVariance
                + 2 * (CALM_WEIGHT * StrictMath.log(calmMean) + STRESS_WEIGHT * StrictMath.log(stressMean));
        calmDeviation =
                StrictMath.sqrt(componentVariance / (CALM_WEIGHT + STRESS_WEIGHT * STRESS_WIDTH * STRESS_WIDTH));
    }

    /** The undiscounted USD value of the strike's out-of-the-money option. */
    double timeValue(double strike) {
        double sign = strike >= forward ? 1 : -1;
        return Math.max(
                0,
                CALM_WEIGHT * black(sign, forward * calmMean, strike, calmDeviation)
                        + STRESS_WEIGHT * black(sign, forward * stressMean, strike, calmDeviation * STRESS_WIDTH));
    }

    /** E[(S/F)^power]. */
    double moment(int power) {
        double growth = power * (power - 1) * calmDeviation * calmDeviation / 2;
        return CALM_WEIGHT * StrictMath.pow(calmMean, power) * StrictMath.exp(growth)
                + STRESS_WEIGHT
                        * StrictMath.pow(stressMean, power)
                        * StrictMath.exp(growth * STRESS_WIDTH * STRESS_WIDTH);
    }

    private static double black(double sign, double mean, double strike, double width) {
        double d1 = StrictMath.log(mean / strike) / width + width / 2;
        return sign * (mean * normalCdf(sign * d1) - strike * normalCdf(sign * (d1 - width)));
    }

    /**
     * The normal CDF by Abramowitz and Stegun 26.2.17. Its error of 1e-7 is far below a price tick. It is faster than
     * an exact CDF, and independent of the calculators' code, which the simulator exists to check.
     */
    private static double normalCdf(double x) {
        double t = 1 / (1 + 0.2316419 * Math.abs(x));
        double series =
                t * (0.319381530 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
        double tail = StrictMath.exp(-x * x / 2) / StrictMath.sqrt(2 * Math.PI) * series;
        return x < 0 ? tail : 1 - tail;
    }
}
