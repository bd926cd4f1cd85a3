package io.volgrid.calculators.bitskew;

import io.volgrid.calculators.method.Blend;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.MonthlyPair;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.Strip;
import io.volgrid.calculators.method.T3Rules;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.method.Traits;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;

/**
 * T3 Index's BitSkew: {@code 100 - 10 S}, where on each of two monthly expiries
 * {@code S = 2 (3 Σ (K - F) ΔK p + (F - K₀)³) / (2 Σ ΔK p - (F - K₀)²)^1.5}.
 */
public final class BitSkew implements Method {
    private static final Parameter<Double> TAIL_COIN = Parameter.number("tail-threshold-coin", 0, 1, market -> "0.001");

    @Override
    public String name() {
        return "bitskew";
    }

    @Override
    public int revision() {
        return 1;
    }

    @Override
    public int defaultTenorDays() {
        return 30;
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(T3Rules.PRICES, T3Rules.ROLL, MonthlyPair.EXPIRIES, TAIL_COIN);
    }

    @Override
    public Calculator configure(Parameters parameters) {
        return new Configured(
                T3Rules.pricing(parameters),
                MonthlyPair.of(T3Rules.ROLL, parameters),
                TAIL_COIN.in(parameters),
                T3Rules.traits(parameters));
    }

    private static Reading blendSkewness(Term near, Term next, long cutMillis, long tenorMillis) {
        double weight = Blend.nearWeight(near.expiryMillis(), next.expiryMillis(), cutMillis + tenorMillis);
        double index = 100 - 10 * (weight * near.value() + (1 - weight) * next.value());
        return Double.isFinite(index)
                ? Reading.of(index, List.of(near, next))
                : Reading.missing(Reason.NEGATIVE_VARIANCE, List.of(near, next));
    }

    private record Configured(ToDoubleFunction<Prices> pricing, MonthlyPair expiries, double tailCoin, Traits traits)
            implements Calculator {
        @Override
        public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
            return expiries.candidates(cutMillis, tenorMillis, listings);
        }

        @Override
        public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
            PricedChain prices = new PricedChain(chain, pricing);
            Forward spot = T3Rules.spot(prices);
            if (spot.reason() != null) {
                return Strip.without(chain, spot.reason(), log);
            }
            int atm = T3Rules.atmByParity(prices, spot.price());
            if (atm == PricedChain.NO_ROW) {
                return Strip.without(chain, Reason.NO_ATM, log);
            }
            double usdPerUnit = chain.isCoinQuoted() ? spot.price() : 1;
            double threshold = chain.isCoinQuoted() ? tailCoin : tailCoin * spot.price();
            Strip strip = new Strip(prices, prices.strike(atm), usdPerUnit);
            T3Rules.cutTails(strip, prices, atm, price -> price <= threshold, true);
            if (!strip.hasEnoughStrikes()) {
                return strip.fail(Reason.TOO_FEW_STRIKES, log);
            }
            double gap = prices.callLessPut(atm) * usdPerUnit;
            double forward = prices.strike(atm) + gap;
            if (!Finite.isPositive(forward)) {
                return strip.fail(Reason.NO_FORWARD, log);
            }
            strip.useNeighbourWidths();
            double variance = strip.sum((strike, priceUsd, deltaK) -> 2 * deltaK * priceUsd) - gap * gap;
            double scale = variance * StrictMath.sqrt(variance);
            if (!Finite.isPositive(scale)) {
                return strip.fail(Reason.NEGATIVE_VARIANCE, log);
            }
            return strip.finish(
                    Term.Measure.SKEWNESS,
                    forward,
                    prices.strike(atm),
                    (strike, priceUsd, deltaK) -> 6 * (strike - forward) * deltaK * priceUsd / scale,
                    2 * gap * gap * gap / scale,
                    log);
        }

        @Override
        public Reading blend(
                MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
            return MonthlyPair.read(BitSkew::blendSkewness, facts.cutMillis(), tenorMillis, candidates, terms);
        }
    }
}
