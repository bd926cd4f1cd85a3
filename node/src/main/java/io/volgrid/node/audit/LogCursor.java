package io.volgrid.node.audit;

import io.volgrid.calculators.model.Tick;
import io.volgrid.node.store.Journal;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A place in a market's log, over the events that it has been given. It reads nothing itself. */
public final class LogCursor {
    private final ArrayDeque<Journal.Numbered> events = new ArrayDeque<>();
    private long sequence;
    private int offset;
    private long entry;

    public LogCursor(long sequence, int offset) {
        this.sequence = sequence;
        this.offset = offset;
    }

    /** The event to be {@linkplain #offer offered} next. */
    public long wantedSequence() {
        return sequence + events.size();
    }

    /** Takes the event if it is the next one. */
    public void offer(Journal.Numbered event) {
        if (event.sequence() == wantedSequence()) {
            events.add(event);
        }
    }

    /** The entry at this place, or null when the given events are used up. */
    public @Nullable Tick peek() {
        while (!events.isEmpty()) {
            if (events.element().event() instanceof MarketEvent.Appended appended) {
                List<Tick> entries = appended.entries().ticks();
                entry = appended.firstEntry() + offset;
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

    /** How many entries of the whole log lie before the one last peeked at. */
    public long entriesBefore() {
        return entry;
    }
}
