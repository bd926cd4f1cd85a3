package io.volgrid.node.ledger;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.protocol.stored.ClockKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a market's log and its conductor show each other and those who ask. They always share a node. */
public final class MarketProgress {
    /** The log, as of its last stored event. */
    public record Stored(long entries, long ticks, long closedMillis, int instruments, ClockKind clock) {}

    /** The conductor, as of its last step. {@code publishedMillis} trails the last clock entry while cuts are in flight. */
    public record Conducted(
            long publishedMillis, long lastDataMillis, double spot, Tick.Feed.State feed, List<String> indices) {}

    public volatile Stored stored = new Stored(0, 0, Millis.NEVER, 0, ClockKind.WALL);
    public volatile Conducted conducted;

    /** How many entries of the log the conductor has read; negative until it has found its place. */
    public volatile long conductedEntries = -1;

    /** Why the conductor cannot publish; null while it can. */
    public volatile @Nullable String error;

    public MarketProgress(Tick.Feed.State feed) {
        conducted = new Conducted(Millis.NEVER, Millis.NEVER, 0, feed, List.of());
    }

    public long backlogEntries() {
        long read = conductedEntries;
        return read < 0 ? 0 : stored.entries() - read;
    }

    /** {@code startError} is why the market has stopped, if it has. */
    public MarketStatus status(MarketId market, String node, @Nullable String startError) {
        Conducted work = conducted;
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
                why);
    }
}
