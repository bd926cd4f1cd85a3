package io.volgrid.calculators.state;

import java.util.List;
import java.util.stream.LongStream;

/** A ring buffer of an instrument's latest trade ids, to recognise a trade that is sent again. */
final class RecentTradeIds {
    private static final int CAPACITY = 128;

    private final String[] ids = new String[CAPACITY];

    /** Searched first, because comparing the ids themselves would fetch each string from memory. */
    private final int[] hashes = new int[CAPACITY];

    private long added;

    /** Adds the id in place of the oldest, or returns false if it is already present. */
    boolean add(String id) {
        int hash = id.hashCode();
        for (int slot = 0; slot < CAPACITY; slot++) {
            if (hashes[slot] == hash && id.equals(ids[slot])) {
                return false;
            }
        }
        int slot = (int) (added++ % CAPACITY);
        ids[slot] = id;
        hashes[slot] = hash;
        return true;
    }

    List<String> oldestFirst() {
        return LongStream.range(Math.max(0, added - CAPACITY), added)
                .mapToObj(position -> ids[(int) (position % CAPACITY)])
                .toList();
    }
}
