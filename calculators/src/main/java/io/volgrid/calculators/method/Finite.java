package io.volgrid.calculators.method;

/** Guards against the overflow and NaN that absurd prices can cause. */
public final class Finite {
    private Finite() {}

    /** False for 0, negative numbers, infinity and NaN. */
    public static boolean isPositive(double number) {
        return number > 0 && number < Double.POSITIVE_INFINITY;
    }
}
