package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.Parameters;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;

/** The steps that BitVol and BitSkew share: their prices, their parity rule and the cutting of tails. */
public final class T3Rules {
    /** What stands for an option's price. Mids suit a single snapshot, where dragging ends at the bid. */
    public static final Parameter<String> PRICES = Parameter.choice("prices", "dragged", "mid");

    public static final Parameter<Long> ROLL = MonthlyPair.roll("2d");

    private T3Rules() {}

    public static ToDoubleFunction<Prices> pricing(Parameters parameters) {
        return PRICES.in(parameters).equals("mid") ? prices -> prices.book().mid() : Prices::dragged;
    }

    public static Traits traits(Parameters parameters) {
        return new Traits(
                false,
                PRICES.in(parameters).equals("mid"),
                true,
                OptionalDouble.empty(),
                !MonthlyPair.of(ROLL, parameters).followsTenor());
    }

    /** The market's spot. In a market with no spot and no forward at all, the chain's own parity forward. */
    public static Forward spot(PricedChain prices) {
        double spot = prices.chain().context().spot();
        return Finite.isPositive(spot) ? new Forward(spot, null) : Forward.byParity(prices);
    }

    /** Where call less put changes sign; of several such strikes, the nearest to spot. Ties go to the higher. */
    public static int atmByParity(PricedChain prices, double spot) {
        int atm = PricedChain.NO_ROW;
        int lowest = PricedChain.NO_ROW;
        int previous = PricedChain.NO_ROW;
        double before = 0;
        for (int row = 0; row < prices.size(); row++) {
            if (!prices.hasBothLegs(row)) {
                continue;
            }
            double difference = prices.roundedCallLessPut(row);
            if (previous == PricedChain.NO_ROW) {
                lowest = row;
            } else if ((before >= 0) != (difference >= 0)) {
                int crossing = Math.abs(before) < Math.abs(difference) ? previous : row;
                if (atm == PricedChain.NO_ROW
                        || Math.abs(prices.strike(crossing) - spot) <= Math.abs(prices.strike(atm) - spot)) {
                    atm = crossing;
                }
            }
            previous = row;
            before = difference;
        }
        if (atm != PricedChain.NO_ROW) {
            return atm;
        }
        // Calls dearer than puts at every strike put the forward above them all.
        return before >= 0 ? previous : lowest;
    }

    /** Walks out from the ATM strike, which counts, and drops all past the second cheap price on each side. */
    public static void cutTails(
            Strip strip, PricedChain prices, int atm, DoublePredicate isCheap, boolean consecutive) {
        for (int step = -1; step <= 1; step += 2) {
            Side side = step < 0 ? Side.PUT : Side.CALL;
            int cheap = 0;
            for (int row = atm; row >= 0 && row < prices.size(); row += step) {
                double price = prices.price(row, side);
                if (price > 0 && isCheap.test(price)) {
                    cheap++;
                } else if (price > 0 && consecutive) {
                    cheap = 0;
                }
                if (cheap == 2) {
                    strip.dropBeyond(row, step);
                    break;
                }
            }
        }
    }
}
