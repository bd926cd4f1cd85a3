package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Explanation;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A chain with one price for each option, in the quote currency. Rows run from the lowest strike; 0 is no price. */
public final class PricedChain {
    /** The result of a search that found no row. */
    public static final int NO_ROW = -1;

    private final Chain chain;
    private final double[] strikes;
    private final double[] calls;
    private final double[] puts;

    public PricedChain(Chain chain, ToDoubleFunction<Prices> pricing) {
        this.chain = chain;
        int size = chain.rows().size();
        strikes = new double[size];
        calls = new double[size];
        puts = new double[size];
        for (int i = 0; i < size; i++) {
            Chain.Row row = chain.rows().get(i);
            strikes[i] = row.strike();
            calls[i] = priceOf(row.call(), pricing);
            puts[i] = priceOf(row.put(), pricing);
        }
    }

    public static PricedChain ofMids(Chain chain) {
        return new PricedChain(chain, prices -> prices.book().mid());
    }

    private static double priceOf(@Nullable Prices option, ToDoubleFunction<Prices> pricing) {
        double price = option == null ? 0 : pricing.applyAsDouble(option);
        return Finite.isPositive(price) ? price : 0;
    }

    public Chain chain() {
        return chain;
    }

    public int size() {
        return strikes.length;
    }

    public double strike(int row) {
        return strikes[row];
    }

    public double price(int row, Explanation.Side side) {
        return switch (side) {
            case CALL -> calls[row];
            case PUT -> puts[row];
            case BOTH -> (calls[row] + puts[row]) / 2;
        };
    }

    /** The row's call or put, or null where it is not listed. */
    public @Nullable Prices option(int row, Explanation.Side side) {
        Chain.Row options = chain.rows().get(row);
        return side == Explanation.Side.CALL ? options.call() : options.put();
    }

    public boolean hasBothLegs(int row) {
        return calls[row] > 0 && puts[row] > 0;
    }

    public double callLessPut(int row) {
        return calls[row] - puts[row];
    }

    /** Call minus put, rounded to twelve decimals so that rounding error cannot break a tie. */
    double roundedCallLessPut(int row) {
        return Math.rint(callLessPut(row) * 1e12) / 1e12;
    }

    /** The strike nearest the price among those with both legs; a tie goes to the lower. */
    public int nearestWithBothLegs(double price) {
        return nearest(price, true);
    }

    /** The listed strike nearest the price; a tie goes to the lower. */
    public int nearest(double price) {
        return nearest(price, false);
    }

    private int nearest(double price, boolean needsBothLegs) {
        int nearest = NO_ROW;
        for (int row = 0; row < size(); row++) {
            if ((!needsBothLegs || hasBothLegs(row))
                    && (nearest == NO_ROW || Math.abs(strikes[row] - price) < Math.abs(strikes[nearest] - price))) {
                nearest = row;
            }
        }
        return nearest;
    }
}
