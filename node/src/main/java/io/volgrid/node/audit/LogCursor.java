package io.volgrid.node.audit;

import io.volgrid.calculators.model.Tick;
import io.volgrid.node.store.Journal;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A position in a market's log. It buffers the events that it is offered, and never reads the database. */
public final class LogCursor {
    private final ArrayDeque<Journal.Numbered> events = new ArrayDeque<>();
    private long sequence;
    private int offset;
    private long entriesBefore;

    public LogCursor(long sequence, int offset) {
        this.sequence = sequence;
        this.offset = offset;
    }

    /** The sequence number of the event to {@link #offer} next. */
    public long wantedSequence() {
        return sequence + events.size();
    }

    /** Ignores any event but the next one. */
    public void offer(Journal.Numbered event) {
        if (event.sequence() == wantedSequence()) {
            events.add(event);
        }
    }

    /** The entry at this position, or null if the buffered events are used up. */
    public @Nullable Tick peek() {
        while (!events.isEmpty()) {
            if (events.element().event() instanceof MarketEvent.Appended appended) {
                List<Tick> entries = appended.entries().ticks();
                entriesBefore = appended.firstEntry() + offset;
                if (offset < entries.size()) {
                    return entries.get(offset);
                }
            }
            events.remove();
            sequence++;
            offset = 0;
        }
        return null;
    }

    public void skip() {
        offset++;
    }

    public long sequence() {
        return sequence;
    }

    public int offset() {
        return offset;
    }

    /** The number of entries in the whole log before the one that {@link #peek} last returned. */
    public long entriesBefore() {
        return entriesBefore;
    }
}
