package io.volgrid.node.derived;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.faults.FaultLog;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when to go on without a late member.
 *
 * <p>A member on the ticks clock is always awaited. One on the wall clock is given up once the cut is older than the
 * wait and the member has not moved for as long, so one that is catching up after an outage is never missed.
 */
final class LateMemberPolicy {
    private static final Logger LOG = LoggerFactory.getLogger(LateMemberPolicy.class);
    private static final String WALL_CLOCK = "wall";

    private final long waitMillis;
    private final Function<MarketId, CompletionStage<String>> clocks;
    private final LongSupplier nowMillis;
    private final Map<MarketId, Long> movedMillis = new HashMap<>();
    private final Map<MarketId, String> knownClocks = new ConcurrentHashMap<>();
    private long sinceMillis;

    LateMemberPolicy(long waitMillis, Grid grid) {
        this(waitMillis, market -> grid.status(market).thenApply(MarketStatus::clock), System::currentTimeMillis);
    }

    LateMemberPolicy(long waitMillis, Function<MarketId, CompletionStage<String>> clocks, LongSupplier nowMillis) {
        this.waitMillis = waitMillis;
        this.clocks = clocks;
        this.nowMillis = nowMillis;
        sinceMillis = nowMillis.getAsLong();
    }

    /** Notes that the member has come further. Its clock is learnt now, since a late member may not answer. */
    void moved(MarketId member) {
        if (movedMillis.put(member, nowMillis.getAsLong()) == null) {
            learnClock(member);
        }
    }

    void restart() {
        sinceMillis = nowMillis.getAsLong();
    }

    boolean givesUpOn(MarketId member, long cutMillis) {
        long lastSignMillis = Math.max(sinceMillis, movedMillis.getOrDefault(member, sinceMillis));
        if (nowMillis.getAsLong() - Math.max(cutMillis, lastSignMillis) < waitMillis) {
            return false;
        }
        if (!knownClocks.containsKey(member)) {
            learnClock(member);
        }
        return WALL_CLOCK.equals(knownClocks.get(member));
    }

    private void learnClock(MarketId member) {
        clocks.apply(member).whenComplete((clock, failure) -> {
            if (failure == null) {
                knownClocks.put(member, clock);
            } else {
                FaultLog.logIfUnexpected(LOG, "learn the clock of " + member, failure);
            }
        });
    }
}
