package io.volgrid.node.derived;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.protocol.stored.ClockKind;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides when to continue without a late member.
 *
 * <p>A member on the ticks clock is always awaited. A member on the wall clock is skipped once the cut is older than
 * the wait and the member has made no progress for as long. So a member that is catching up is never skipped.
 */
final class LateMemberPolicy {
    private static final Logger LOG = LoggerFactory.getLogger(LateMemberPolicy.class);

    private final long waitMillis;
    private final Function<MarketId, CompletionStage<String>> clocks;
    private final LongSupplier nowMillis;
    private final Map<MarketId, Long> progressMillis = new HashMap<>();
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

    /** Also fetches the member's clock the first time, because the member may not answer once it is late. */
    void onProgress(MarketId member) {
        if (progressMillis.put(member, nowMillis.getAsLong()) == null) {
            fetchClock(member);
        }
    }

    void restart() {
        sinceMillis = nowMillis.getAsLong();
    }

    boolean givesUpOn(MarketId member, long cutMillis) {
        long idleSinceMillis = Math.max(sinceMillis, progressMillis.getOrDefault(member, sinceMillis));
        if (nowMillis.getAsLong() - Math.max(cutMillis, idleSinceMillis) < waitMillis) {
            return false;
        }
        if (!knownClocks.containsKey(member)) {
            fetchClock(member);
        }
        return ClockKind.WALL.code().equals(knownClocks.get(member));
    }

    private void fetchClock(MarketId member) {
        clocks.apply(member).whenComplete((clock, failure) -> {
            if (failure == null) {
                knownClocks.put(member, clock);
            } else {
                FaultLog.logIfUnexpected(LOG, "read the clock of " + member, failure);
            }
        });
    }
}
