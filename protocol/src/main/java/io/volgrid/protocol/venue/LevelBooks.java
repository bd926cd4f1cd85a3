package io.volgrid.protocol.venue;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A book for each instrument and channel. Books are dropped a day or two after their instrument expires. */
public final class LevelBooks {
    private static final long LEVELS_KEPT_PER_LEVEL_SHOWN = 100;

    private final int depth;
    private final Map<Key, Kept> books = new HashMap<>();
    private long nextSweepMillis;

    private record Key(MarketId market, String instrument, String channel) {}

    private record Kept(LevelBook book, long expiryMillis) {}

    public LevelBooks(int depth) {
        this.depth = depth;
    }

    public LevelBook getOrCreate(QuotedInstrument instrument, String channel, long timeMillis) {
        if (timeMillis >= nextSweepMillis) {
            books.values().removeIf(kept -> kept.expiryMillis() < timeMillis - Millis.DAY);
            nextSweepMillis = timeMillis + Millis.DAY;
        }
        LevelBook book = find(instrument, channel);
        if (book == null) {
            book = new LevelBook(instrument.unit(), depth, LEVELS_KEPT_PER_LEVEL_SHOWN * depth);
            Key key = new Key(instrument.market(), instrument.name(), channel);
            books.put(key, new Kept(book, instrument.definition().expiryMillis()));
        }
        return book;
    }

    public @Nullable LevelBook find(QuotedInstrument instrument, String channel) {
        Kept kept = books.get(new Key(instrument.market(), instrument.name(), channel));
        return kept == null ? null : kept.book();
    }
}
