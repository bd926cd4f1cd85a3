package io.volgrid.calculators.state;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/**
 * Turns a method's exception into a reason. A stored tick cannot be taken back, so one that made a method throw would
 * otherwise stop all of its market's indices for good.
 */
record GuardedCalculator(Calculator method) implements Calculator {
    @Override
    public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
        return orElse(() -> method.candidates(cutMillis, tenorMillis, listings), List.of());
    }

    @Override
    public boolean hasMemory() {
        return method.hasMemory();
    }

    @Override
    public List<Double> remember(Chain chain, List<Double> memory) {
        return orElse(() -> method.remember(chain, memory), memory);
    }

    @Override
    public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
        return orElse(() -> method.term(chain, memory, log), TermResult.missing(Reason.CALCULATION_FAILED));
    }

    /** A method may pass over an expiry without a term. It must not pass over one whose calculation failed. */
    @Override
    public Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        LongFunction<TermResult> sound = expiry -> {
            TermResult result = terms.apply(expiry);
            if (result.reason() == Reason.CALCULATION_FAILED) {
                throw new IllegalStateException("the term of " + Millis.iso(expiry) + " failed");
            }
            return result;
        };
        return orElse(
                () -> method.blend(facts, tenorMillis, candidates, sound),
                Reading.missing(Reason.CALCULATION_FAILED, List.of()));
    }

    private static <T> T orElse(Supplier<T> step, T onFailure) {
        try {
            return step.get();
        } catch (RuntimeException e) {
            return onFailure;
        }
    }
}
