package io.volgrid.calculators.dvix;

import io.volgrid.calculators.method.Blend;
import io.volgrid.calculators.method.Bracket;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.Strip;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** One asset's dVIX: {@code σ² = (2 / T) (∫ P / K² dK + ∫ C / K² dK)}, split at F, by the trapezoid rule. */
record AssetDvix(Bracket expiries, long carryMillis, boolean usesDayMean, int revision) implements Calculator {
    /** The proposal annualises a week by √52, and a year of 365 days has a little more than 52 weeks. */
    private static final double ANNUALISATION = StrictMath.sqrt(52.0 * 7 / 365);

    private static final Blend BLEND = Blend.scaledVariance(ANNUALISATION);
    private static final long MAX_SAMPLE_MILLIS = 5 * Millis.MINUTE;

    // Positions in an expiry's memory. Checkpoints store them.
    private static final int DAY = 0;
    private static final int CUTS = 1;
    private static final int MEAN = 2;

    @Override
    public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
        return expiries.candidates(cutMillis, listings);
    }

    @Override
    public boolean hasMemory() {
        return usesDayMean;
    }

    @Override
    public long sampleMillis(long intervalMillis) {
        return usesDayMean && revision >= 2 ? Math.min(intervalMillis, MAX_SAMPLE_MILLIS) : intervalMillis;
    }

    @Override
    public List<Double> remember(Chain chain, List<Double> memory) {
        Forward forward = Forward.of(chain, OrderBook::mid, carryMillis, () -> PricedChain.ofMids(chain));
        if (forward.reason() != null) {
            return memory;
        }
        double day = day(chain);
        if (!isOfToday(memory, chain)) {
            return List.of(day, 1.0, forward.price());
        }
        double cuts = memory.get(CUTS) + 1;
        return List.of(day, cuts, memory.get(MEAN) + (forward.price() - memory.get(MEAN)) / cuts);
    }

    @Override
    public boolean couldRemember(List<Double> memory, long cutMillis) {
        return memory.isEmpty()
                || (memory.size() == MEAN + 1
                        && isWhole(memory.get(DAY))
                        && memory.get(DAY) * Millis.DAY < cutMillis
                        && isWhole(memory.get(CUTS))
                        && memory.get(CUTS) >= 1
                        && Finite.isPositive(memory.get(MEAN)));
    }

    private static boolean isWhole(double number) {
        return number == Math.rint(number);
    }

    /** The cut at 00:00 UTC is the last of its day. */
    private static double day(Chain chain) {
        return (double) Math.floorDiv(chain.context().cutMillis() - 1, Millis.DAY);
    }

    private static boolean isOfToday(List<Double> memory, Chain chain) {
        return !memory.isEmpty() && memory.get(DAY) == day(chain);
    }

    @Override
    public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
        PricedChain prices = PricedChain.ofMids(chain);
        Forward current = Forward.of(chain, OrderBook::mid, carryMillis, () -> prices);
        if (current.reason() != null) {
            return Strip.without(chain, current.reason(), log);
        }
        double forward = usesDayMean && isOfToday(memory, chain) ? memory.get(MEAN) : current.price();
        double usdPerUnit = current.forwardValuePerUnit(chain);
        Strip strip = new Strip(prices, forward, usdPerUnit);
        if (!strip.hasEnoughStrikes()) {
            return strip.fail(Reason.TOO_FEW_STRIKES, log);
        }
        Node put = Node.at(forward, prices, Side.PUT);
        Node call = Node.at(forward, prices, Side.CALL);
        if (put == null || call == null) {
            return strip.fail(Reason.NO_ATM, log);
        }
        log.atForward((put.price() + call.price()) / 2 * usdPerUnit);
        strip.useTrapezoidWidths();
        Strip.Summand contribution = Strip.logContribution(chain.years());
        double nodes = contribution.of(forward, put.price() * usdPerUnit, put.width())
                + contribution.of(forward, call.price() * usdPerUnit, call.width());
        // A strike exactly on F is the node of both integrals, and the strip already counts their mean.
        double counted = strip.sum(
                (strike, priceUsd, deltaK) -> strike == forward ? contribution.of(strike, priceUsd, deltaK) : 0);
        return strip.finish(Term.Measure.VARIANCE, forward, null, contribution, nodes - counted, log);
    }

    /** The end of one integral at F, with its weight in the trapezoid rule. */
    private record Node(double price, double width) {
        /** Null unless an option of this type has a price at F, or on each side of F. */
        static @Nullable Node at(double forward, PricedChain prices, Side side) {
            int below = PricedChain.NO_ROW;
            int above = PricedChain.NO_ROW;
            double price = 0;
            for (int row = 0; row < prices.size() && above == PricedChain.NO_ROW; row++) {
                if (prices.price(row, side) == 0) {
                    continue;
                }
                if (prices.strike(row) < forward) {
                    below = row;
                } else if (prices.strike(row) > forward) {
                    above = row;
                } else {
                    price = prices.price(row, side);
                }
            }
            if (price == 0) {
                if (below == PricedChain.NO_ROW || above == PricedChain.NO_ROW) {
                    return null;
                }
                double share = (forward - prices.strike(below)) / (prices.strike(above) - prices.strike(below));
                price = (1 - share) * prices.price(below, side) + share * prices.price(above, side);
            }
            return new Node(price, Math.abs(forward - prices.strike(side == Side.PUT ? below : above)) / 2);
        }
    }

    @Override
    public Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        Reading blended = Bracket.read(BLEND, facts.cutMillis(), tenorMillis, candidates, terms);
        Reading reading = Dvix.withFee(
                revision >= 2 ? Bracket.orLoneTerm(blended, facts.cutMillis() + tenorMillis, ANNUALISATION) : blended);
        double marketCapUsd = facts.spot() * facts.supplyCoins();
        return reading.raw() != null && Finite.isPositive(marketCapUsd)
                ? reading.withFigure(Dvix.MARKET_CAP_USD, marketCapUsd)
                : reading;
    }
}
