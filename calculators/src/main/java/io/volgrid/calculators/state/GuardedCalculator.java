package io.volgrid.calculators.state;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.quality.CheckedCalculator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs one index's calculator with its warning rules, and turns an exception into a reason and a call to a listener. A
 * stored tick cannot be removed, so one that made a method throw would otherwise stop its whole market permanently.
 */
final class GuardedCalculator {
    private final String index;
    private final Calculator method;
    private final CheckedCalculator checked;
    private final FailureListener onFailure;

    GuardedCalculator(String index, IndexSpec spec, FailureListener onFailure) {
        this(index, Methods.configure(spec), onFailure);
    }

    GuardedCalculator(String index, Calculator method, FailureListener onFailure) {
        this.index = index;
        this.method = method;
        this.onFailure = onFailure;
        checked = new CheckedCalculator(method);
    }

    /** Null if the method threw. */
    @Nullable
    List<Long> candidates(long cutMillis, long tenorMillis, List<Calculator.Listing> listings) {
        return attempt(cutMillis, () -> method.candidates(cutMillis, tenorMillis, listings));
    }

    boolean hasMemory() {
        return method.hasMemory();
    }

    long sampleMillis(long intervalMillis) {
        return method.sampleMillis(intervalMillis);
    }

    /** Null if the method threw. */
    @Nullable
    List<Double> remember(Chain chain, List<Double> memory) {
        return attempt(chain.context().cutMillis(), () -> method.remember(chain, memory));
    }

    TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
        TermResult result = attempt(chain.context().cutMillis(), () -> checked.term(chain, memory, log));
        return result == null ? TermResult.missing(Reason.CALCULATION_FAILED) : result;
    }

    /** A method may skip an expiry that has no term, but the index fails if it asked for a term that threw. */
    Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        boolean[] usesFailedTerm = {false};
        LongFunction<TermResult> watched = expiry -> {
            TermResult result = terms.apply(expiry);
            usesFailedTerm[0] |= result.reason() == Reason.CALCULATION_FAILED;
            return result;
        };
        Reading reading = attempt(facts.cutMillis(), () -> checked.blend(facts, tenorMillis, candidates, watched));
        return reading == null || usesFailedTerm[0] ? Reading.missing(Reason.CALCULATION_FAILED, List.of()) : reading;
    }

    private <T> @Nullable T attempt(long cutMillis, Supplier<T> step) {
        try {
            return step.get();
        } catch (RuntimeException e) {
            onFailure.failed(index, cutMillis, e);
            return null;
        }
    }
}
