package io.volgrid.ops.bench;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.calendar.TradingCalendar;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.LeftOut;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.ops.harness.LabFailure;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import net.finmath.functions.AnalyticFormulas;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The calculations that JMH times, on a market of 1,000 options with five levels a side. */
@State(Scope.Thread)
public class Kernels {
    private static final int OPTIONS = 1_000;

    /**
     * An option as input to finmath, with puts turned into calls by parity. Strike and value are divided by the
     * forward: finmath's tolerance is absolute, and in dollars its solver would run to its iteration limit.
     */
    private record Call(double years, double strike, double value) {}

    private final TickLoop loop =
            new TickLoop(TickLoop.btcSpec(OPTIONS, OPTIONS).withDepth(5), 20 * Millis.SECOND);
    private final MarketEngine engine;
    private final Calculator bvx;
    private final IndexSpec spec;
    private final List<Calculator.Listing> listings = new ArrayList<>();
    private final Map<Long, Chain> chains = new HashMap<>();
    private final List<Call> calls = new ArrayList<>();
    private long cuts;

    public Kernels() {
        MarketSettings settings = MarketRules.defaults(loop.market, Millis.SECOND);
        engine = new MarketEngine(loop.market, settings, TickLoop.START_MILLIS);
        loop.opening(TickLoop.START_MILLIS).forEach(engine::accept);
        engine.closeNext(TickLoop.START_MILLIS);
        LabFailure.unless(engine.publish().stream().allMatch(value -> value.raw() != null), "a method has no value");
        spec = settings.indices().stream()
                .filter(index -> index.method().equals("bvx"))
                .findFirst()
                .orElseThrow();
        bvx = Methods.configure(spec);
        TradingCalendar calendar = TradingCalendar.of(settings.parameters());
        for (Chain chain : engine.chains()) {
            chains.put(chain.expiryMillis(), chain);
            listings.add(new Calculator.Listing(chain.expiryMillis(), calendar.isMonthly(chain.expiryMillis())));
        }
        engine.explain(spec.id(loop.market)).forEach(this::addCalls);
        LabFailure.unless(bvxValue().raw() != null && Double.isFinite(finmathInversions()), "a kernel has no result");
    }

    /** Calculates BVX from books: spot rates, selection by delta, two terms and their blend. */
    @Benchmark
    public Reading bvxValue() {
        return bvx.blend(
                new MarketFacts(TickLoop.START_MILLIS, 0, 0, List.of()),
                spec.tenorMillis(),
                bvx.candidates(TickLoop.START_MILLIS, spec.tenorMillis(), listings),
                expiry -> bvx.term(Objects.requireNonNull(chains.get(expiry)), List.of(), StrikeLog.OFF));
    }

    /** The baseline: solves for the implied volatility of each option whose delta BVX must check. */
    @Benchmark
    public double finmathInversions() {
        double sum = 0;
        for (Call call : calls) {
            sum += AnalyticFormulas.blackScholesOptionImpliedVolatility(
                    1, call.years(), call.strike(), 1, call.value());
        }
        return sum;
    }

    /** Applies a new book for every option, then calculates one cut of all five methods. */
    @Benchmark
    public List<IndexValue> fiveMethods() {
        long cutMillis = TickLoop.START_MILLIS + ++cuts * Millis.SECOND;
        loop.step(cuts, cutMillis).forEach(engine::accept);
        engine.closeNext(cutMillis);
        return engine.publish();
    }

    private void addCalls(Explanation.Expiry expiry) {
        Term term = Objects.requireNonNull(expiry.term());
        for (Explanation.Strike strike : expiry.strikes()) {
            boolean isDeltaChecked =
                    strike.leftOut() == null || LeftOut.LOW_DELTA.code().equals(strike.leftOut());
            if (isDeltaChecked && strike.side() != Explanation.Side.BOTH) {
                double parity = strike.side() == Explanation.Side.PUT ? term.forward() - strike.strike() : 0;
                calls.add(new Call(
                        term.years(), strike.strike() / term.forward(), (strike.priceUsd() + parity) / term.forward()));
            }
        }
    }
}
