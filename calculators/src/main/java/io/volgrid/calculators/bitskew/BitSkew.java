package io.volgrid.calculators.bitskew;

import io.volgrid.calculators.method.Blend;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.MonthlyPair;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.Strip;
import io.volgrid.calculators.method.T3Rules;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.util.List;
import java.util.function.LongFunction;

/**
 * T3 Index's BitSkew: {@code 100 - 10 S}, where on each of two monthly expiries
 * {@code S = 2 (3 Σ (K - F) ΔK p + (F - K₀)³) / (2 Σ ΔK p - (F - K₀)²)^1.5}.
 */
public final class BitSkew extends T3Rules {
    private static final Parameter<Double> TAIL_COIN = Parameter.number("tail-threshold-coin", 0, 1, market -> "0.001");
    private static final List<Parameter<?>> PARAMETERS = List.of(PRICES, ROLL, MonthlyPair.EXPIRIES, TAIL_COIN);

    public static final List<Method> REVISIONS =
            Method.revisions("bitskew", 1, 30, PARAMETERS, (revision, parameters) -> new BitSkew(parameters));

    private final double tailCoin;

    private BitSkew(Parameters parameters) {
        super(parameters);
        tailCoin = TAIL_COIN.in(parameters);
    }

    @Override
    protected TermResult term(PricedChain prices, double spot, StrikeLog log) {
        Chain chain = prices.chain();
        int atm = atmByParity(prices, spot);
        if (atm == PricedChain.NO_ROW) {
            return Strip.without(chain, Reason.NO_ATM, log);
        }
        double usdPerUnit = chain.isCoinQuoted() ? spot : 1;
        double threshold = chain.isCoinQuoted() ? tailCoin : tailCoin * spot;
        Strip strip = new Strip(prices, prices.strike(atm), usdPerUnit);
        cutTails(strip, prices, atm, price -> price <= threshold, true);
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
    public Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        return MonthlyPair.read(BitSkew::blendSkewness, facts.cutMillis(), tenorMillis, candidates, terms);
    }

    private static Reading blendSkewness(Term near, Term next, long cutMillis, long tenorMillis) {
        double weight = Blend.nearWeight(near.expiryMillis(), next.expiryMillis(), cutMillis + tenorMillis);
        double index = 100 - 10 * (weight * near.value() + (1 - weight) * next.value());
        return Double.isFinite(index)
                ? Reading.of(index, List.of(near, next))
                : Reading.missing(Reason.NEGATIVE_VARIANCE, List.of(near, next));
    }
}
