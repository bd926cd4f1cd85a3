package io.volgrid.calculators.bvx;

import io.volgrid.calculators.method.Black;
import io.volgrid.calculators.method.Blend;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.DeltaCut;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.LeftOut;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.MonthlyPair;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.Strip;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.method.Traits;
import io.volgrid.calculators.model.Explanation.Side;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * CF Benchmarks' BVX: {@code σ² = (2 e^rT Σ ΔK Q / K² - (F / K₀ - 1)²) / T} on two monthly expiries. K₀ is the listed
 * strike nearest F. Revision 1 took the nearest whose call and put are both viable.
 */
public final class Bvx implements Calculator {
    private static final Parameter<Long> ROLL = MonthlyPair.roll("3d");
    private static final Parameter<Double> OPTION_STEP = Parameter.number("option-step", 1e-9, 1e12, Bvx::defaultStep);
    private static final Parameter<Double> FUTURE_STEP = Parameter.number("future-step", 1e-9, 1e12, Bvx::defaultStep);
    private static final Parameter<Double> OPTION_DEVIATION =
            Parameter.number("option-deviation", 0, 1, market -> "0.1");
    private static final Parameter<Double> FUTURE_DEVIATION =
            Parameter.number("future-deviation", 0, 1, market -> "0.01");
    private static final Parameter<OptionalDouble> MAX_SPREAD = Parameter.optionalNumber("max-spread", 0, 1);
    private static final Parameter<Double> DELTA_THRESHOLD =
            Parameter.number("delta-threshold", 0, 0.5, market -> "0.05");
    private static final List<Parameter<?>> PARAMETERS = List.of(
            ROLL,
            MonthlyPair.EXPIRIES,
            OPTION_STEP,
            FUTURE_STEP,
            OPTION_DEVIATION,
            FUTURE_DEVIATION,
            MAX_SPREAD,
            DELTA_THRESHOLD,
            Forward.CARRY);
    private static final int ISOLATING_NEIGHBOURS = 2;

    public static final List<Method> REVISIONS = Method.revisions("bvx", 2, 30, PARAMETERS, Bvx::new);

    private final MonthlyPair expiries;
    private final SpotRate optionRate;
    private final SpotRate futureRate;
    private final long carryMillis;
    private final DeltaCut deltaCut;
    private final boolean atmNeedsBothLegs;

    private Bvx(int revision, Parameters parameters) {
        expiries = MonthlyPair.of(ROLL, parameters);
        double maxSpread = MAX_SPREAD.in(parameters).orElse(1);
        optionRate = new SpotRate(OPTION_STEP.in(parameters), OPTION_DEVIATION.in(parameters), maxSpread);
        futureRate = new SpotRate(FUTURE_STEP.in(parameters), FUTURE_DEVIATION.in(parameters), 1);
        carryMillis = Forward.CARRY.in(parameters);
        deltaCut = new DeltaCut(DELTA_THRESHOLD.in(parameters));
        atmNeedsBothLegs = revision == 1;
    }

    private static String defaultStep(MarketId market) {
        return market.asset().equals("btc") ? "0.1" : "1";
    }

    @Override
    public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
        return expiries.candidates(cutMillis, tenorMillis, listings);
    }

    @Override
    public Traits traits() {
        return new Traits(true, true, false, OptionalDouble.of(deltaCut.threshold()), !expiries.followsTenor());
    }

    @Override
    public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
        if (!chain.isCoinQuoted() && chain.context().rate() == null) {
            return Strip.without(chain, Reason.NO_YIELD_CURVE, log);
        }
        PricedChain prices = new PricedChain(chain, option -> optionRate.of(option.book()));
        Forward forward = Forward.of(chain, futureRate::of, carryMillis, () -> prices);
        if (forward.reason() != null) {
            return Strip.without(chain, forward.reason(), log);
        }
        int nearest = prices.nearest(forward.price());
        int atm = atmNeedsBothLegs ? prices.nearestWithBothLegs(forward.price()) : nearest;
        if (atm == PricedChain.NO_ROW) {
            return Strip.without(chain, Reason.NO_ATM, log);
        }
        Strip strip = new Strip(prices, prices.strike(atm), forward.forwardValuePerUnit(chain));
        strip.keep(atm);
        if (!prices.hasBothLegs(nearest)) {
            log.unpricedAtm(prices.strike(nearest));
        }
        for (int row = 0; row < prices.size(); row++) {
            LeftOut why = row == atm ? null : whyLeftOut(strip, prices, row, forward.price());
            if (why != null) {
                strip.drop(row, why);
            }
        }
        return strip.logContract(forward.price(), log);
    }

    private @Nullable LeftOut whyLeftOut(Strip strip, PricedChain prices, int row, double forward) {
        Side side = strip.side(row);
        if (!strip.isSelected(row)) {
            return isOnlyTooWide(prices.option(row, side)) ? LeftOut.TOO_WIDE : null;
        }
        if (hasUnviableNeighbours(prices, row, side, -1) && hasUnviableNeighbours(prices, row, side, 1)) {
            return LeftOut.ISOLATED;
        }
        boolean isCall = side == Side.CALL;
        if (!Black.hasImpliedVolatility(isCall, forward, prices.strike(row), strip.priceUsd(row))) {
            return LeftOut.NO_IMPLIED_VOLATILITY;
        }
        return deltaCut.keeps(isCall, forward, prices.strike(row), strip.priceUsd(row)) ? null : LeftOut.LOW_DELTA;
    }

    private boolean isOnlyTooWide(@Nullable Prices option) {
        return option != null
                && optionRate.maxTopSpread() < 1
                && new SpotRate(optionRate.step(), optionRate.deviation(), 1).of(option.book()) > 0;
    }

    /** Whether two options of the same type are listed next in this direction, and neither is viable. */
    private static boolean hasUnviableNeighbours(PricedChain prices, int from, Side side, int step) {
        int unviable = 0;
        for (int row = from + step; row >= 0 && row < prices.size() && unviable < ISOLATING_NEIGHBOURS; row += step) {
            if (prices.price(row, side) > 0) {
                return false;
            }
            unviable += prices.option(row, side) == null ? 0 : 1;
        }
        return unviable == ISOLATING_NEIGHBOURS;
    }

    @Override
    public Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        return MonthlyPair.read(Blend::variance, facts.cutMillis(), tenorMillis, candidates, terms);
    }
}
