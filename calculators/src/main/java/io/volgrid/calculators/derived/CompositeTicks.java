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
 * Turns the values of a composite's members into its market's ticks. The first cut is the first that all members have.
 *
 * <p>Only a freshly calculated value counts. For any other the member's reason is recorded, and the composite
 * republishes by its own clock, so that it is never staler than a member may be.
 */
public final class CompositeTicks {

    private final long intervalMillis;
    private final Map<String, Deque<Shown>> unused = new LinkedHashMap<>();
    private final Map<String, Long> firstCuts = new HashMap<>();
    private long nextCutMillis;

    /** What a member showed from one cut to another. */
    private record Shown(Tick.Member first, long untilMillis) {}

    /** Carries on after the time through which the composite's cuts are closed, or starts with {@link Millis#NEVER}. */
    public CompositeTicks(Composite composite, long closedMillis) {
        intervalMillis = composite.intervalMillis();
        composite.members().forEach(member -> unused.put(member.id(), new ArrayDeque<>()));
        nextCutMillis = closedMillis == Millis.NEVER ? Millis.NEVER : Millis.ceil(closedMillis + 1, intervalMillis);
    }

    /** The tick that records a member's value. */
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

    /** Takes a member's next value, or run of values. Another index's is ignored. */
    public void offer(IndexValue value) {
        Deque<Shown> values = unused.get(value.index());
        if (values == null) {
            return;
        }
        if (Millis.ceil(value.timeMillis(), intervalMillis) <= value.untilMillis()) {
            values.add(new Shown(tickOf(value), value.untilMillis()));
        }
        if (nextCutMillis == Millis.NEVER) {
            firstCuts.putIfAbsent(value.index(), value.timeMillis());
            if (firstCuts.size() == unused.size()) {
                nextCutMillis = Millis.ceil(Collections.max(firstCuts.values()), intervalMillis);
            }
        }
    }

    /** The cut to make next; {@link Millis#NEVER} until every member has given a value. */
    public long nextCutMillis() {
        return nextCutMillis;
    }

    /** The members that have not come as far as the next cut. */
    public List<String> late() {
        List<String> late = new ArrayList<>();
        unused.forEach((member, values) -> {
            if (values.isEmpty() || values.getLast().untilMillis() < nextCutMillis) {
                late.add(member);
            }
        });
        return late;
    }

    /** The next cut's ticks, ending with its clock. A member without a value there is recorded as silent. */
    public List<Tick> takeCut() {
        long cut = nextCutMillis;
        if (cut == Millis.NEVER) {
            throw new IllegalStateException("the composite has not started");
        }
        List<Tick> ticks = new ArrayList<>();
        unused.forEach((member, values) -> {
            while (!values.isEmpty() && values.getFirst().untilMillis() < cut) {
                values.removeFirst();
            }
            Tick.Member shown = values.isEmpty() ? null : values.getFirst().first();
            ticks.add(
                    (shown == null || shown.timeMillis() > cut)
                            ? new Tick.Member(cut, member, null, null, Reason.MARKET_SILENT)
                            : new Tick.Member(
                                    cut, member, shown.raw(), shown.marketCapUsd(), shown.reason(), shown.warnings()));
        });
        ticks.add(new Tick.Clock(cut));
        nextCutMillis += intervalMillis;
        return ticks;
    }
}
