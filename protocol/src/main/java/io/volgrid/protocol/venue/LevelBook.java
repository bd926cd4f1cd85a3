package io.volgrid.protocol.venue;

import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.protocol.text.LimitException;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An order book kept from snapshots and changes to single levels, and whether it is in sync with the venue. */
public final class LevelBook {
    private final NavigableMap<Double, Double> bids = new TreeMap<>(Comparator.reverseOrder());
    private final NavigableMap<Double, Double> asks = new TreeMap<>();
    private final SizeUnit unit;
    private final int depth;
    private final long maxLevels;
    private @Nullable Object updateId;
    private boolean inSync;
    private boolean gapReported;

    /** A new book is empty and out of sync. A side holds up to {@code maxLevels}, and shows the best {@code depth}. */
    public LevelBook(SizeUnit unit, int depth, long maxLevels) {
        this.unit = unit;
        this.depth = depth;
        this.maxLevels = maxLevels;
    }

    /** Sets a level's total size, in the venue's unit. A size of 0 deletes the level. */
    public void set(boolean isBid, double price, double size) {
        NavigableMap<Double, Double> side = isBid ? bids : asks;
        if (size > 0) {
            side.put(price, size);
        } else {
            side.remove(price);
        }
        if (side.size() > maxLevels) {
            throw LimitException.levels(isBid ? "bids" : "asks", depth);
        }
    }

    public void clear() {
        bids.clear();
        asks.clear();
    }

    public boolean isEmpty() {
        return bids.isEmpty() && asks.isEmpty();
    }

    /** The best levels of each side, with sizes in coin. */
    public OrderBook top() {
        return new OrderBook(top(bids), top(asks));
    }

    /** True if the book has had a snapshot and every change since. */
    public boolean isInSync() {
        return inSync;
    }

    /** Records that a whole update was applied. The id is the venue's own, such as a sequence number. */
    public void markInSync(@Nullable Object id) {
        updateId = id;
        inSync = true;
        gapReported = false;
    }

    /** Call before applying an update: if the update is refused halfway, the next change then shows as a gap. */
    public void markOutOfSync() {
        inSync = false;
    }

    /** True if the id equals the one last given to {@link #markInSync}. */
    public boolean isLastUpdate(Object id) {
        return id.equals(updateId);
    }

    /** Empties the book after a missed change. Returns true once per gap, so that the caller reports it once. */
    public boolean markGap() {
        boolean isNew = !gapReported;
        gapReported = true;
        inSync = false;
        clear();
        return isNew;
    }

    private Levels top(NavigableMap<Double, Double> side) {
        double[] numbers = new double[2 * Math.min(depth, side.size())];
        Iterator<Map.Entry<Double, Double>> bestFirst = side.entrySet().iterator();
        for (int i = 0; i < numbers.length; i += 2) {
            Map.Entry<Double, Double> level = bestFirst.next();
            numbers[i] = level.getKey();
            numbers[i + 1] = unit.coins(level.getValue(), level.getKey());
        }
        return Levels.of(numbers);
    }
}
