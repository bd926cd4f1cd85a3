package io.volgrid.calculators.derived;

import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Turns the values of a composite's members into its market's ticks. {@link #offer} each member's values in time order,
 * and call {@link #takeCut} whenever {@link #late} is empty. The first cut is the first that all members have.
 *
 * <p>Only a newly calculated value counts. For any other, the tick records the member's reason, and the composite
 * republishes its own last value. So it is never older than a republished member may be.
 */
public final class CompositeTicks {
    private final long intervalMillis;
    private final Map<String, Deque<MemberRun>> pending = new LinkedHashMap<>();
    private final Map<String, Long> firstCuts = new HashMap<>();
    private long nextCutMillis;

    /** A member's value from one cut to another. */
    private record MemberRun(Tick.Member first, long untilMillis) {}

    /** Resumes after the composite's last closed cut, or starts anew with {@link Millis#NEVER}. */
    public CompositeTicks(Composite composite, long closedMillis) {
        intervalMillis = composite.intervalMillis();
        composite.members().forEach(member -> pending.put(member.id(), new ArrayDeque<>()));
        nextCutMillis = closedMillis == Millis.NEVER ? Millis.NEVER : Millis.ceil(closedMillis + 1, intervalMillis);
    }

    /** {@return the tick that records a member's value, or its reason unless the value was newly calculated} */
    public static Tick.Member tickOf(IndexValue value) {
        Double raw = value.raw();
        if (value.status() == IndexValue.Status.CALCULATED && raw != null && raw > 0) {
            return new Tick.Member(
                    value.timeMillis(),
                    value.index(),
                    raw,
                    value.reading().figures().get(Dvix.MARKET_CAP_USD),
                    null,
                    value.warnings());
        }
        Reason reason = Objects.requireNonNullElse(value.reason(), Reason.NEGATIVE_VARIANCE);
        return new Tick.Member(value.timeMillis(), value.index(), null, null, reason);
    }

    /** Takes a member's next value, or run of values. The values of other indices are ignored. */
    public void offer(IndexValue value) {
        Deque<MemberRun> values = pending.get(value.index());
        if (values == null) {
            return;
        }
        if (Millis.ceil(value.timeMillis(), intervalMillis) <= value.untilMillis()) {
            values.add(new MemberRun(tickOf(value), value.untilMillis()));
        }
        if (nextCutMillis == Millis.NEVER) {
            firstCuts.putIfAbsent(value.index(), value.timeMillis());
            if (firstCuts.size() == pending.size()) {
                nextCutMillis = Millis.ceil(Collections.max(firstCuts.values()), intervalMillis);
            }
        }
    }

    /** {@return the cut that {@link #takeCut} makes next, or {@link Millis#NEVER} until every member has a value} */
    public long nextCutMillis() {
        return nextCutMillis;
    }

    /** {@return the ids of the members that have not yet reached the next cut} */
    public List<String> late() {
        List<String> late = new ArrayList<>();
        pending.forEach((member, values) -> {
            if (values.isEmpty() || values.getLast().untilMillis() < nextCutMillis) {
                late.add(member);
            }
        });
        return late;
    }

    /**
     * Returns the next cut's ticks, ending with its clock tick. A member without a value is recorded as silent.
     *
     * @throws IllegalStateException while {@link #nextCutMillis()} is {@link Millis#NEVER}
     */
    public List<Tick> takeCut() {
        long cut = nextCutMillis;
        if (cut == Millis.NEVER) {
            throw new IllegalStateException("the composite has not started");
        }
        List<Tick> ticks = new ArrayList<>();
        pending.forEach((member, values) -> {
            while (!values.isEmpty() && values.getFirst().untilMillis() < cut) {
                values.removeFirst();
            }
            Tick.Member tick = values.isEmpty() ? null : values.getFirst().first();
            ticks.add(
                    (tick == null || tick.timeMillis() > cut)
                            ? new Tick.Member(cut, member, null, null, Reason.MARKET_SILENT)
                            : new Tick.Member(
                                    cut, member, tick.raw(), tick.marketCapUsd(), tick.reason(), tick.warnings()));
        });
        ticks.add(new Tick.Clock(cut));
        nextCutMillis += intervalMillis;
        return ticks;
    }
}
