package io.volgrid.protocol.stored;

import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.binary.TickBlock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An event in a market's journal. */
public sealed interface MarketEvent {
    /**
     * A node took the market over. Writing this takes the next sequence number, which fences any earlier owner.
     *
     * @param epoch counts the market's owners, from 1
     */
    record Owned(long epoch, String node, ClockKind clock) implements MarketEvent {}

    /**
     * Log entries stored together: ticks in log order, with the clock entries that close cuts between them.
     *
     * @param firstEntry how many entries the log held before these
     * @param configured the node's settings for the market, if they are new or have changed
     */
    record Appended(
            long firstEntry,
            TickBlock entries,
            List<Receipt> receipts,
            List<PushMark> marks,
            @Nullable MarketSettings configured)
            implements MarketEvent {}

    /** Records that the batch with an idempotency key is stored. Key and body are hashes. */
    record Receipt(String key, String body, int ticks) {}
}
