package io.volgrid.calculators.method;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.special.Erf;

/**
 * Black's formula on forward values, so nothing is discounted. {@code deviation} is the total standard deviation, σ√T.
 * The normal distribution comes from commons-math, which is plain Java and so gives the same bits everywhere.
 */
public final class Black {
    private static final double ROOT_TWO = StrictMath.sqrt(2);
    private static final double ROOT_TWO_PI = StrictMath.sqrt(2 * Math.PI);
    private static final double MIN_DEVIATION = 1e-12;
    private static final double MAX_DEVIATION = 64;
    private static final int MAX_EVALUATIONS = 10_000;

    private Black() {}

    static double normalCdf(double x) {
        return Erf.erfc(-x / ROOT_TWO) / 2;
    }

    static double normalQuantile(double probability) {
        return ROOT_TWO * Erf.erfInv(2 * probability - 1);
    }

    public static double price(boolean isCall, double forward, double strike, double deviation) {
        double d1 = d1(forward, strike, deviation);
        double sign = isCall ? 1 : -1;
        return sign * (forward * normalCdf(sign * d1) - strike * normalCdf(sign * (d1 - deviation)));
    }

    /** The price's derivative with respect to the forward: negative for a put. */
    public static double delta(boolean isCall, double forward, double strike, double deviation) {
        double d1 = d1(forward, strike, deviation);
        return isCall ? normalCdf(d1) : -normalCdf(-d1);
    }

    /** The price's derivative with respect to the annualised volatility. */
    public static double vega(double forward, double strike, double deviation, double years) {
        double d1 = d1(forward, strike, deviation);
        return forward * StrictMath.exp(-d1 * d1 / 2) / ROOT_TWO_PI * StrictMath.sqrt(years);
    }

    /** Whether the price lies strictly between the option's intrinsic value and its upper bound. */
    public static boolean hasImpliedVolatility(boolean isCall, double forward, double strike, double price) {
        return price > intrinsic(isCall, forward, strike) && price < (isCall ? forward : strike);
    }

    /** The deviation that gives the price, by Brent's method; empty where there is none. */
    public static OptionalDouble impliedDeviation(boolean isCall, double forward, double strike, double price) {
        if (!hasImpliedVolatility(isCall, forward, strike, price)) {
            return OptionalDouble.empty();
        }
        // By parity the time value is the price of the out-of-the-money option, which loses no precision.
        double timeValue = price - intrinsic(isCall, forward, strike);
        boolean callIsOut = strike >= forward;
        DoubleUnaryOperator excess = deviation -> price(callIsOut, forward, strike, deviation) / timeValue - 1;
        double low = excess.applyAsDouble(MIN_DEVIATION);
        double high = excess.applyAsDouble(MAX_DEVIATION);
        if (!(low < 0 && Finite.isPositive(high))) {
            return OptionalDouble.empty();
        }
        return OptionalDouble.of(new BrentSolver(1e-14, 1e-15, 0)
                .solve(MAX_EVALUATIONS, excess::applyAsDouble, MIN_DEVIATION, MAX_DEVIATION, 0.5));
    }

    private static double intrinsic(boolean isCall, double forward, double strike) {
        return Math.max(0, isCall ? forward - strike : strike - forward);
    }

    private static double d1(double forward, double strike, double deviation) {
        return StrictMath.log(forward / strike) / deviation + deviation / 2;
    }
}
