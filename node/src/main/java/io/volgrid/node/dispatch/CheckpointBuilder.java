package io.volgrid.node.dispatch;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.audit.LogReplay;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An engine that follows a market's log a little behind its entities, so that a checkpoint is there for the taking. It
 * reads the events that the conductor has had in memory, and goes to the database only for those that it missed.
 */
final class CheckpointBuilder {
    private static final int MAX_HELD_ENTRIES = 200_000;

    private final MarketId market;
    private final Store store;
    private final ArrayDeque<Journal.Numbered> held = new ArrayDeque<>();
    private int heldEntries;

    /** Used by one job at a time. */
    private @Nullable LogReplay replay;

    CheckpointBuilder(MarketId market, Store store) {
        this.market = market;
        this.store = store;
    }

    synchronized void offer(Journal.Numbered event) {
        if (heldEntries < MAX_HELD_ENTRIES && (held.isEmpty() || held.getLast().sequence() < event.sequence())) {
            held.add(event);
            heldEntries += entriesOf(event);
        }
    }

    /** The market at a confirmed cut; null if the log does not reach it. Blocks. */
    @Nullable
    LogReplay advanceTo(long confirmedMillis) {
        LogReplay following = replay;
        // A replay that fails halfway is not used again.
        replay = null;
        if (following == null) {
            following = LogReplay.recover(store, market, confirmedMillis).orElseThrow();
            following.readFrom(this::page);
        }
        replay = following.skipTo(confirmedMillis) ? following : null;
        return replay;
    }

    private List<Journal.Numbered> page(long sequence) {
        Journal.Numbered event = take(sequence);
        return event != null ? List.of(event) : store.journal().page(market, sequence);
    }

    private synchronized Journal.@Nullable Numbered take(long sequence) {
        while (!held.isEmpty() && held.element().sequence() <= sequence) {
            Journal.Numbered event = held.remove();
            heldEntries -= entriesOf(event);
            if (event.sequence() == sequence) {
                return event;
            }
        }
        return null;
    }

    /** One more, so that events without entries are bounded too. */
    private static int entriesOf(Journal.Numbered event) {
        return 1
                + (event.event() instanceof MarketEvent.Appended appended
                        ? appended.entries().ticks().size()
                        : 0);
    }
}
