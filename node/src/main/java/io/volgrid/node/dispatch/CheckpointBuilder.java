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
 * Replays a market's log a little behind its entities, so checkpoints need not pause the entities. It uses the events
 * that the dispatcher had in memory, and reads only the missing ones from the database.
 */
final class CheckpointBuilder {
    private static final int MAX_BUFFERED_ENTRIES = 200_000;

    private final MarketId market;
    private final Store store;
    private final ArrayDeque<Journal.Numbered> buffer = new ArrayDeque<>();
    private int bufferedEntries;

    /** Used by one job at a time. */
    private @Nullable LogReplay replay;

    CheckpointBuilder(MarketId market, Store store) {
        this.market = market;
        this.store = store;
    }

    synchronized void offer(Journal.Numbered event) {
        if (bufferedEntries < MAX_BUFFERED_ENTRIES
                && (buffer.isEmpty() || buffer.getLast().sequence() < event.sequence())) {
            buffer.add(event);
            bufferedEntries += entriesOf(event);
        }
    }

    /** The market at a confirmed cut; null if the log does not reach it. Blocks. */
    @Nullable
    LogReplay advanceTo(long confirmedMillis) {
        LogReplay current = replay;
        // Clear the field first, so that a replay that fails halfway is not reused.
        replay = null;
        if (current == null) {
            current = LogReplay.recover(store, market, confirmedMillis).orElseThrow();
            current.readFrom(this::page);
        }
        replay = current.skipTo(confirmedMillis) ? current : null;
        return replay;
    }

    private List<Journal.Numbered> page(long sequence) {
        Journal.Numbered event = take(sequence);
        return event != null ? List.of(event) : store.journal().page(market, sequence);
    }

    private synchronized Journal.@Nullable Numbered take(long sequence) {
        while (!buffer.isEmpty() && buffer.element().sequence() <= sequence) {
            Journal.Numbered event = buffer.remove();
            bufferedEntries -= entriesOf(event);
            if (event.sequence() == sequence) {
                return event;
            }
        }
        return null;
    }

    /** Add 1, so empty events count toward the buffer limit. */
    private static int entriesOf(Journal.Numbered event) {
        return 1
                + (event.event() instanceof MarketEvent.Appended appended
                        ? appended.entries().ticks().size()
                        : 0);
    }
}
