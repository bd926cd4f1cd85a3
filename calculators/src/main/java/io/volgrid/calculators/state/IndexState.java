package io.volgrid.calculators.state;

import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.IndexValue.Status;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Blends one index's terms, and republishes its last value when that fails. */
public final class IndexState {
    private final FailureListener onFailure;
    private @Nullable IndexValue lastCalculated;
    private @Nullable IndexSpec spec;
    private @Nullable GuardedCalculator calculator;

    /** Resumes after the given calculated value, or starts anew with null. */
    public IndexState(@Nullable IndexValue lastCalculated, FailureListener onFailure) {
        this.lastCalculated = lastCalculated;
        this.onFailure = onFailure;
    }

    /** One value for a cut. For a run of cuts, any republished values and then one unavailable value for the rest. */
    public List<IndexValue> publish(IndexCut cut, LongFunction<TermResult> terms) {
        Reading reading = read(cut, terms);
        long intervalMillis = cut.spec().intervalMillis();
        long time = cut.cutMillis();
        Reason reason = reading.reason();
        if (reason == null) {
            lastCalculated =
                    new IndexValue(cut.index(), time, time, intervalMillis, Status.CALCULATED, null, time, reading);
            return List.of(lastCalculated);
        }
        Tick.LastValue given = cut.lastValue();
        if (lastCalculated == null && given != null) {
            long at = given.timeMillis();
            lastCalculated =
                    new IndexValue(cut.index(), at, at, intervalMillis, Status.CALCULATED, null, at, given.reading());
        }
        List<IndexValue> values = new ArrayList<>();
        if (lastCalculated != null && reason.allowsRepublishing()) {
            long calculatedMillis = lastCalculated.timeMillis();
            Reading last = lastCalculated.reading();
            long lastRepublished = Math.min(cut.untilMillis(), calculatedMillis + cut.republishMillis());
            for (; time <= lastRepublished; time += intervalMillis) {
                values.add(new IndexValue(
                        cut.index(), time, time, intervalMillis, Status.REPUBLISHED, reason, calculatedMillis, last));
            }
        }
        if (time <= cut.untilMillis()) {
            values.add(new IndexValue(
                    cut.index(), time, cut.untilMillis(), intervalMillis, Status.UNAVAILABLE, reason, time, reading));
        }
        return values;
    }

    /** The method's result for the cut, before any republishing. */
    public Reading read(IndexCut cut, LongFunction<TermResult> terms) {
        Reason blocked = cut.blocked();
        if (blocked != null) {
            return Reading.missing(blocked, List.of());
        }
        if (calculator == null || !cut.spec().equals(spec)) {
            spec = cut.spec();
            calculator = new GuardedCalculator(cut.index(), spec, onFailure);
        }
        return calculator.blend(cut.facts(), cut.spec().tenorMillis(), cut.candidates(), terms);
    }
}
