package io.volgrid.node.dispatch;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.audit.LogReplay;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Replays a market's log a little behind its entities, so that a checkpoint need not pause them, and a new generation
 * need not replay from the last stored one. It uses the events that the dispatcher had in memory, and reads only the
 * missing ones from the database.
 */
final class CheckpointBuilder {
    private static final int MAX_BUFFERED_ENTRIES = 200_000;

    private final MarketId market;
    private final Store store;
    private final ArrayDeque<Journal.Numbered> buffer = new ArrayDeque<>();
    private int bufferedEntries;

    /** Guards the next two fields. It is not this object's lock, since {@link #offer} must never wait for a replay. */
    private final Object replayLock = new Object();

    private @Nullable LogReplay replay;
    private long startEntries;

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

    /** Replays the log up to a confirmed cut, so that a later {@link #stateAt} has little to do. Blocks. */
    void advanceTo(long confirmedMillis) {
        synchronized (replayLock) {
            replayTo(confirmedMillis);
        }
    }

    /** The market at a confirmed cut. Blocks, and throws a {@link StoredFormatException} if the log ends before it. */
    ResumePoint stateAt(long confirmedMillis) {
        synchronized (replayLock) {
            if (replay != null && replay.engine().market().closedMillis() > confirmedMillis) {
                replay = null;
            }
            LogReplay at = replayTo(confirmedMillis);
            return at == null
                    ? new ResumePoint(Optional.empty(), 0, 0)
                    : new ResumePoint(Optional.of(at.checkpoint()), startEntries, at.entriesRead());
        }
    }

    /** Null if the market has no log yet. */
    private @Nullable LogReplay replayTo(long confirmedMillis) {
        LogReplay current = replay;
        // Clear the field first, so that a replay that fails halfway is not reused.
        replay = null;
        if (current == null) {
            current = LogReplay.recover(store, market, confirmedMillis).orElse(null);
            if (current == null) {
                return null;
            }
            startEntries = current.entriesRead();
            current.readFrom(this::page);
        }
        if (!current.skipTo(confirmedMillis)) {
            throw new StoredFormatException(
                    "the log of " + market + " ends before " + Millis.iso(confirmedMillis) + ", which is published");
        }
        replay = current;
        return current;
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
