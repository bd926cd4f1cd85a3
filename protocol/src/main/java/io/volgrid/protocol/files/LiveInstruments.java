package io.volgrid.protocol.files;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.protocol.text.LimitException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Tracks one market's instruments, and enforces the limit on how many are live at once. */
final class LiveInstruments {
    private final MarketId market;
    private final int limit;
    private final Map<String, Long> expiries = new HashMap<>();
    private final NavigableMap<Long, Set<String>> live = new TreeMap<>();

    /** Expired names stay known for a while, because a late tick for one is not an error. */
    private final Deque<String> expired = new ArrayDeque<>();

    private int liveCount;

    LiveInstruments(MarketId market, int limit) {
        this.market = market;
        this.limit = limit;
    }

    boolean has(String name) {
        return expiries.containsKey(name);
    }

    void add(Instrument instrument, long timeMillis) {
        Long before = expiries.put(instrument.name(), instrument.expiryMillis());
        Set<String> peers = before == null ? null : live.get(before);
        if (peers != null && peers.remove(instrument.name())) {
            liveCount--;
        }
        live.computeIfAbsent(instrument.expiryMillis(), expiry -> new TreeSet<>())
                .add(instrument.name());
        liveCount++;
        while (!live.isEmpty() && live.firstKey() <= timeMillis) {
            Set<String> names = live.pollFirstEntry().getValue();
            liveCount -= names.size();
            expired.addAll(names);
        }
        while (expired.size() > limit) {
            expiries.computeIfPresent(expired.remove(), (name, expiry) -> expiry > timeMillis ? expiry : null);
        }
        if (liveCount > limit) {
            throw new LimitException(
                    market + " has more than the limit of " + limit + " live instruments", "instruments");
        }
    }
}
