package io.volgrid.calculators.model;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One side of an order book: prices with their sizes. Level 0 has the best price. */
public final class Levels {
    /** The size of a level whose size is unknown. It is NaN, so test for it with {@link Double#isNaN(double)}. */
    public static final double NO_SIZE = Double.NaN;

    /** A side with no orders. */
    public static final Levels EMPTY = new Levels(new double[0]);

    private final double[] pricesAndSizes;

    private Levels(double[] pricesAndSizes) {
        this.pricesAndSizes = pricesAndSizes;
    }

    /**
     * Copies levels given as price, size, price, size and so on, best first. A level priced at 0 is dropped.
     *
     * @throws BadInputException if a price, or a size other than {@link #NO_SIZE}, is negative or not finite
     * @throws IllegalArgumentException if the last price has no size
     */
    public static Levels of(double... pricesAndSizes) {
        if (pricesAndSizes.length % 2 != 0) {
            throw new IllegalArgumentException("each price needs a size");
        }
        double[] kept = new double[pricesAndSizes.length];
        int length = 0;
        for (int i = 0; i < pricesAndSizes.length; i += 2) {
            BadInputException.requireAmount("price", pricesAndSizes[i]);
            requireSize("size", pricesAndSizes[i + 1]);
            if (pricesAndSizes[i] > 0) {
                kept[length++] = pricesAndSizes[i];
                kept[length++] = pricesAndSizes[i + 1];
            }
        }
        return length == 0 ? EMPTY : new Levels(length == kept.length ? kept : Arrays.copyOf(kept, length));
    }

    static void requireSize(String field, double size) {
        if (!Double.isNaN(size)) {
            BadInputException.requireAmount(field, size);
        }
    }

    /** {@return the number of levels} */
    public int count() {
        return pricesAndSizes.length / 2;
    }

    /** {@return true if there is no level} */
    public boolean isEmpty() {
        return pricesAndSizes.length == 0;
    }

    /** {@return the price of a level, from 0 to {@code count() - 1}, in the instrument's quote currency} */
    public double price(int level) {
        return pricesAndSizes[2 * level];
    }

    /** {@return the size of a level, from 0 to {@code count() - 1}, or {@link #NO_SIZE}} */
    public double size(int level) {
        return pricesAndSizes[2 * level + 1];
    }

    /** {@return the best price, or 0 for an empty side} */
    public double best() {
        return isEmpty() ? 0 : pricesAndSizes[0];
    }

    /** These levels without those of size 0. Levels of unknown size stay. */
    Levels withoutZeroSizes() {
        int first = 0;
        while (first < count() && size(first) != 0) {
            first++;
        }
        if (first == count()) {
            return this;
        }
        double[] numbers = toArray();
        for (int level = first; level < count(); level++) {
            numbers[2 * level] = size(level) == 0 ? 0 : price(level);
        }
        return of(numbers);
    }

    /** {@return a copy in the form that {@link #of} takes} */
    public double[] toArray() {
        return pricesAndSizes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Levels levels && Arrays.equals(pricesAndSizes, levels.pricesAndSizes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(pricesAndSizes);
    }

    @Override
    public String toString() {
        return Arrays.toString(pricesAndSizes);
    }
}
