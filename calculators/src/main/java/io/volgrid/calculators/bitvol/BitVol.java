package io.volgrid.calculators.bitvol;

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
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.function.LongFunction;

/** T3 Index's BitVol: {@code σ² = (2 Σ ΔK p - (F - K₀)²) / (T F²)} on two monthly expiries. */
public final class BitVol extends T3Rules {
    private static final Map<String, String> TAIL_USD_BY_ASSET = Map.of("btc", "10", "eth", "1");
    private static final Parameter<OptionalDouble> TAIL_USD = Parameter.optionalNumber("tail-threshold-usd", 0, 1e12)
            .withDefault(market -> TAIL_USD_BY_ASSET.getOrDefault(market.asset(), "none"));

    /** The threshold as a share of spot. It applies where there is none in USD. */
    private static final Parameter<Double> TAIL_COIN =
            Parameter.number("tail-threshold-coin", 0, 1, market -> "0.0005");

    private static final Parameter<Boolean> TAIL_CONSECUTIVE = Parameter.flag("tail-consecutive", false);

    private static final List<Parameter<?>> PARAMETERS =
            List.of(PRICES, ROLL, MonthlyPair.EXPIRIES, TAIL_USD, TAIL_COIN, TAIL_CONSECUTIVE);

    public static final List<Method> REVISIONS =
            Method.revisions("bitvol", 1, 30, PARAMETERS, (revision, parameters) -> new BitVol(parameters));

    private final OptionalDouble tailUsd;
    private final double tailCoin;
    private final boolean tailConsecutive;

    private BitVol(Parameters parameters) {
        super(parameters);
        tailUsd = TAIL_USD.in(parameters);
        tailCoin = TAIL_COIN.in(parameters);
        tailConsecutive = TAIL_CONSECUTIVE.in(parameters);
    }

    @Override
    protected TermResult term(PricedChain prices, double spot, StrikeLog log) {
        Chain chain = prices.chain();
        double future = chain.context().settlesIntoFuture() && chain.future() != null
                ? pricing.applyAsDouble(chain.future())
                : 0;
        int atm = future > 0 ? prices.nearestWithBothLegs(future) : atmByParity(prices, spot);
        if (atm == PricedChain.NO_ROW) {
            return Strip.without(chain, Reason.NO_ATM, log);
        }
        double usdPerUnit = chain.isCoinQuoted() ? spot : 1;
        double atmStrike = prices.strike(atm);
        double forward = future > 0 ? future : atmStrike + prices.callLessPut(atm) * usdPerUnit;
        Strip strip = new Strip(prices, atmStrike, usdPerUnit);
        cutTails(strip, prices, atm, cheapness(chain, spot), tailConsecutive);
        if (!strip.hasEnoughStrikes()) {
            return strip.fail(Reason.TOO_FEW_STRIKES, log);
        }
        if (!Finite.isPositive(forward)) {
            return strip.fail(Reason.NO_FORWARD, log);
        }
        strip.useNeighbourWidths();
        double scale = chain.years() * forward * forward;
        double gap = forward - atmStrike;
        return strip.finish(
                Term.Measure.VARIANCE,
                forward,
                atmStrike,
                (strike, priceUsd, deltaK) -> 2 * deltaK * priceUsd / scale,
                -gap * gap / scale,
                log);
    }

    private DoublePredicate cheapness(Chain chain, double spot) {
        if (tailUsd.isPresent()) {
            double usdPerUnit = chain.isCoinQuoted() ? spot : 1;
            return price -> price * usdPerUnit < tailUsd.getAsDouble();
        }
        double threshold = chain.isCoinQuoted() ? tailCoin : tailCoin * spot;
        return price -> price < threshold;
    }

    @Override
    public Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        return MonthlyPair.read(Blend::variance, facts.cutMillis(), tenorMillis, candidates, terms);
    }
}
