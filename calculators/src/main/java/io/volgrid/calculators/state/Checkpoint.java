package io.volgrid.calculators.state;

import io.volgrid.calculators.model.Tick;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A market's whole state just after a cut, except for its published values. It and the log after that cut give every
 * later value. It is stored, so its field names and those of its parts belong to the stored format.
 */
public record Checkpoint(
        MarketSnapshot market,
        SortedMap<String, InstrumentState.Snapshot> instruments,
        SortedMap<Long, SortedMap<String, List<Double>>> memories) {
    /** The state before a log's first entry. */
    public static Checkpoint before(Tick firstEntry) {
        return new Checkpoint(MarketSnapshot.before(firstEntry), new TreeMap<>(), new TreeMap<>());
    }

    public long cutMillis() {
        return market.closedMillis();
    }
}
