package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.Parameters;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.function.ToDoubleFunction;

/** The base of BitVol and BitSkew: their prices, expiries, parity rule and tail rule. */
public abstract class T3Rules implements Calculator {
    /** The source of an option's price. Mids suit a single snapshot, in which a dragged price equals the bid. */
    public static final Parameter<String> PRICES = Parameter.choice("prices", "dragged", "mid");

    protected static final Parameter<Long> ROLL = MonthlyPair.roll("2d");

    protected final ToDoubleFunction<Prices> pricing;
    private final MonthlyPair expiries;
    private final boolean usesMids;

    protected T3Rules(Parameters parameters) {
        usesMids = PRICES.in(parameters).equals("mid");
        pricing = usesMids ? prices -> prices.book().mid() : Prices::dragged;
        expiries = MonthlyPair.of(ROLL, parameters);
    }

    @Override
    public Traits traits() {
        return new Traits(false, usesMids, true, OptionalDouble.empty(), !expiries.followsTenor());
    }

    @Override
    public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
        return expiries.candidates(cutMillis, tenorMillis, listings);
    }

    @Override
    public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
        PricedChain prices = new PricedChain(chain, pricing);
        double marketSpot = chain.context().spot();
        Forward spot = Finite.isPositive(marketSpot) ? new Forward(marketSpot, null) : Forward.byParity(prices);
        return spot.reason() == null ? term(prices, spot.price(), log) : Strip.without(chain, spot.reason(), log);
    }

    /** The term. {@code spot} is the market's, or the chain's parity forward if the market has no spot or forward. */
    protected abstract TermResult term(PricedChain prices, double spot, StrikeLog log);

    /** The row where call minus put changes sign; of several, the nearest to spot. Ties go to the higher strike. */
    protected static int atmByParity(PricedChain prices, double spot) {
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
        // If calls cost more than puts at every strike, the forward lies above all strikes.
        return before >= 0 ? previous : lowest;
    }

    /** Walks outward on each side, starting at the ATM strike, and drops everything past the second cheap price. */
    protected static void cutTails(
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
