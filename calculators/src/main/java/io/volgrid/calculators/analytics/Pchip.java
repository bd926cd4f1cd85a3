package io.volgrid.calculators.analytics;

import java.util.Arrays;

/** The shape-preserving cubic of Fritsch and Carlson: it passes through its nodes and never overshoots them. */
final class Pchip {
    private final double[] xs;
    private final double[] ys;
    private final double[] slopes;

    /** At least three nodes, with {@code xs} strictly rising. */
    Pchip(double[] xs, double[] ys) {
        if (xs.length < 3 || xs.length != ys.length) {
            throw new IllegalArgumentException(xs.length + " abscissae, " + ys.length + " ordinates");
        }
        this.xs = xs.clone();
        this.ys = ys.clone();
        int last = xs.length - 1;
        slopes = new double[xs.length];
        for (int i = 1; i < last; i++) {
            // A weighted harmonic mean of the secants, and flat at a turning point.
            double before = 2 * width(i) + width(i - 1);
            double after = width(i) + 2 * width(i - 1);
            boolean turns = Math.signum(secant(i - 1)) * Math.signum(secant(i)) <= 0;
            slopes[i] = turns ? 0 : (before + after) / (before / secant(i - 1) + after / secant(i));
        }
        slopes[0] = endSlope(0, 1);
        slopes[last] = endSlope(last - 1, last - 2);
    }

    boolean covers(double x) {
        return x >= xs[0] && x <= xs[xs.length - 1];
    }

    double value(double x) {
        int i = piece(x);
        double t = (x - xs[i]) / width(i);
        double rise = t * t * (3 - 2 * t);
        return (1 - rise) * ys[i]
                + rise * ys[i + 1]
                + width(i) * t * (1 - t) * ((1 - t) * slopes[i] - t * slopes[i + 1]);
    }

    double derivative(double x) {
        int i = piece(x);
        double t = (x - xs[i]) / width(i);
        return 6 * t * (1 - t) * secant(i) + (1 - t) * (1 - 3 * t) * slopes[i] + t * (3 * t - 2) * slopes[i + 1];
    }

    /** The three-point estimate, limited so that the end piece stays monotone. */
    private double endSlope(int end, int inner) {
        double slope = ((2 * width(end) + width(inner)) * secant(end) - width(end) * secant(inner))
                / (width(end) + width(inner));
        if (Math.signum(slope) != Math.signum(secant(end))) {
            return 0;
        }
        return Math.abs(slope) > 3 * Math.abs(secant(end)) ? 3 * secant(end) : slope;
    }

    private int piece(double x) {
        int found = Arrays.binarySearch(xs, x);
        return Math.max(0, Math.min(xs.length - 2, found >= 0 ? found : -found - 2));
    }

    private double width(int piece) {
        return xs[piece + 1] - xs[piece];
    }

    private double secant(int piece) {
        return (ys[piece + 1] - ys[piece]) / width(piece);
    }
}
