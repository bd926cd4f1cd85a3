package io.volgrid.calculators.vxbt;

import io.volgrid.calculators.method.Blend;
import io.volgrid.calculators.method.Bracket;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.Strip;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import java.util.List;
import java.util.function.LongFunction;

/**
 * VXBT: the log contract on mids, on the nearest usable expiry on each side of the tenor. From revision 2, an expiry
 * exactly at the tenor is enough by itself.
 */
public final class Vxbt implements Calculator {
    public static final List<Method> REVISIONS =
            Method.revisions("vxbt", 2, 30, List.of(Bracket.MIN_EXPIRY, Forward.CARRY), Vxbt::new);

    private final Bracket expiries;
    private final long carryMillis;
    private final boolean allowsLoneTerm;

    private Vxbt(int revision, Parameters parameters) {
        expiries = new Bracket(Bracket.MIN_EXPIRY.in(parameters));
        carryMillis = Forward.CARRY.in(parameters);
        allowsLoneTerm = revision >= 2;
    }

    @Override
    public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
        return expiries.candidates(cutMillis, listings);
    }

    @Override
    public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
        PricedChain prices = PricedChain.ofMids(chain);
        Forward forward = Forward.of(chain, OrderBook::mid, carryMillis, () -> prices);
        if (forward.reason() != null) {
            return Strip.without(chain, forward.reason(), log);
        }
        int atm = prices.size() - 1;
        while (atm >= 0 && !(prices.strike(atm) <= forward.price() && prices.hasBothLegs(atm))) {
            atm--;
        }
        if (atm < 0) {
            return Strip.without(chain, Reason.NO_ATM, log);
        }
        Strip strip = new Strip(prices, prices.strike(atm), forward.forwardValuePerUnit(chain));
        cutTail(strip, prices, atm, Side.PUT, -1);
        cutTail(strip, prices, atm, Side.CALL, 1);
        return strip.logContract(forward.price(), log);
    }

    /** Ends the wing after two consecutive listed options without a mid. */
    private static void cutTail(Strip strip, PricedChain prices, int atm, Side side, int step) {
        int unpriced = 0;
        for (int row = atm + step; row >= 0 && row < prices.size(); row += step) {
            if (prices.option(row, side) != null) {
                unpriced = strip.isSelected(row) ? 0 : unpriced + 1;
            }
            if (unpriced == 2) {
                strip.dropBeyond(row, step);
                return;
            }
        }
    }

    @Override
    public Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        Reading reading = Bracket.read(Blend::variance, facts.cutMillis(), tenorMillis, candidates, terms);
        return allowsLoneTerm ? Bracket.orLoneTerm(reading, facts.cutMillis() + tenorMillis, 1) : reading;
    }
}
