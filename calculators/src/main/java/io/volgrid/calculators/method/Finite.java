package io.volgrid.calculators.method;

/** Guards against what absurd prices can make of a formula. */
public final class Finite {
    private Finite() {}

    /** False for 0, negative numbers, infinity and NaN. */
    public static boolean isPositive(double number) {
        return number > 0 && number < Double.POSITIVE_INFINITY;
    }
}
