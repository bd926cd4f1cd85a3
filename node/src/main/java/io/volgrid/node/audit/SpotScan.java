package io.volgrid.node.audit;

import io.volgrid.calculators.analytics.SpotSamples;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.store.Journal;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;

/**
 * Collects the spot samples of a market's log from one event on. It can stop and resume.
 *
 * <p>Only the last spot tick of each five minutes is a sample. So the scan bisects the log, and skips a long run of
 * events if the spot ticks before and after it are in the same five minutes. This is exact if they are in time order.
 */
final class SpotScan {
    /** A run of this many events is one read of the database, so it is never skipped or halved. */
    private static final int EVENTS_PER_PAGE = 64;

    private final LongFunction<List<Journal.Numbered>> pages;
    private final SpotSamples samples = new SpotSamples();
    private long nextSequence;
    private long lastIntervalMillis = Millis.NEVER;

    /** {@code pages} must behave like {@link Journal#page}. */
    SpotScan(LongFunction<List<Journal.Numbered>> pages, long fromSequence) {
        this.pages = pages;
        nextSequence = fromSequence;
    }

    /** Scans up to an event, and adds all samples so far to {@code into}. False if time ran out first. */
    synchronized boolean collect(long endSequence, BooleanSupplier hasTime, SpotSamples into) {
        if (nextSequence < endSequence) {
            readUpTo(endSequence, Long.MAX_VALUE, hasTime);
        }
        into.addAll(samples);
        return nextSequence >= endSequence;
    }

    /** The end interval is that of the first spot tick from {@code endSequence} on; Long.MAX_VALUE if unknown. */
    private boolean readUpTo(long endSequence, long endIntervalMillis, BooleanSupplier hasTime) {
        while (nextSequence < endSequence) {
            long spareEvents = endSequence - nextSequence - EVENTS_PER_PAGE;
            if (spareEvents > 0 && lastIntervalMillis == endIntervalMillis) {
                nextSequence = endSequence;
                break;
            }
            long middle = nextSequence + (spareEvents < EVENTS_PER_PAGE ? 0 : spareEvents / 2);
            List<Tick.Spot> spots = new ArrayList<>();
            long pageEnd = readPage(middle, endSequence, spots);
            if (!readUpTo(middle, spots.isEmpty() ? endIntervalMillis : intervalOf(spots.get(0)), hasTime)) {
                return false;
            }
            for (Tick.Spot spot : spots) {
                samples.add(spot.timeMillis(), spot.price());
                lastIntervalMillis = intervalOf(spot);
            }
            nextSequence = pageEnd;
            if (!hasTime.getAsBoolean()) {
                return false;
            }
        }
        return true;
    }

    /** Adds a page's spot ticks to the list, and returns the sequence number after the last event read. */
    private long readPage(long fromSequence, long endSequence, List<Tick.Spot> spots) {
        List<Journal.Numbered> page = pages.apply(fromSequence);
        if (page.isEmpty()) {
            throw new StoredFormatException("event " + fromSequence + " of the market's log is missing");
        }
        int count = (int) Math.min(page.size(), endSequence - fromSequence);
        for (Journal.Numbered numbered : page.subList(0, count)) {
            if (numbered.event() instanceof MarketEvent.Appended appended) {
                for (Tick tick : appended.entries().ticks()) {
                    if (tick.unpinned() instanceof Tick.Spot spot) {
                        spots.add(spot);
                    }
                }
            }
        }
        return fromSequence + count;
    }

    private static long intervalOf(Tick.Spot spot) {
        return Millis.ceil(spot.timeMillis(), SpotSamples.INTERVAL_MILLIS);
    }
}
