package io.volgrid.node.ledger;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.protocol.cluster.MessageSizes;
import io.volgrid.protocol.stored.ClockKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** State shared by a market's log, dispatcher and entity, which always run on the same node. */
public final class MarketProgress {
    /** Set by the log after each stored event. */
    public record Stored(long entries, long ticks, long closedMillis, int instruments, ClockKind clock) {}

    /** Set by the dispatcher. {@code publishedMillis} trails the last clock entry while cuts are in flight. */
    public record Dispatched(
            long publishedMillis, long lastDataMillis, double spot, Tick.Feed.State feed, List<String> indices) {}

    public volatile Stored stored = new Stored(0, 0, Millis.NEVER, 0, ClockKind.WALL);
    public volatile Dispatched dispatched;

    /** How many log entries the dispatcher has read; negative until it has rebuilt the market. */
    public volatile long dispatchedEntries = -1;

    /** Why the dispatcher cannot publish; null while it can. */
    public volatile @Nullable String error;

    public MarketProgress(Tick.Feed.State feed) {
        dispatched = new Dispatched(Millis.NEVER, Millis.NEVER, 0, feed, List.of());
    }

    public long backlogEntries() {
        long read = dispatchedEntries;
        return read < 0 ? 0 : stored.entries() - read;
    }

    /** {@code startError} is why the market has stopped, if it has. */
    public MarketStatus status(MarketId market, String node, @Nullable String startError) {
        Dispatched work = dispatched;
        Stored log = stored;
        String why = startError != null ? startError : error;
        return new MarketStatus(
                market,
                node,
                log.clock().code(),
                why == null ? work.feed() : Tick.Feed.State.DOWN,
                log.closedMillis(),
                Math.min(work.publishedMillis(), log.closedMillis()),
                work.lastDataMillis(),
                work.spot(),
                log.instruments(),
                log.ticks(),
                work.indices(),
                why == null ? null : MessageSizes.shortError(why));
    }
}
