package io.volgrid.node.audit;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.ValueTable;
import io.volgrid.protocol.stored.StoredFormatException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads single values of an index, and recalculates them from the log where a row is damaged. Every call blocks. */
public final class LoggedValues {
    private final Store store;
    private final SeriesTable.Key series;
    private final long intervalMillis;

    public LoggedValues(Store store, SeriesTable.Key series, IndexSpec spec) {
        this.store = store;
        this.series = series;
        intervalMillis = spec.intervalMillis();
    }

    /**
     * The value, or run of values, that starts last at or before the time.
     *
     * @throws StoredFormatException if its row is damaged and the kept log does not give it
     */
    public Optional<IndexValue> atOrBefore(long timeMillis) {
        try {
            return store.values().atOrBefore(series, timeMillis).map(ValueTable.Row::value);
        } catch (StoredFormatException damage) {
            store.damagedRecords().report(damage);
            long cutMillis = Math.min(timeMillis, store.series().lastCutMillis(series, timeMillis));
            return Optional.of(last(recalculateThrough(cutMillis)).orElseThrow(() -> damage));
        }
    }

    /** The last calculated value at or before the cut, if it may still be republished. */
    public Optional<IndexValue> lastCalculated(long cutMillis) {
        try {
            Optional<IndexValue> found = store.values().lastCalculated(series, cutMillis);
            // A row whose status is damaged is passed over by that query, so the rows after it must be readable too.
            long fromMillis =
                    found.map(value -> value.timeMillis() + 1).orElse(cutMillis - MarketRules.LONGEST_REPUBLISH_MILLIS);
            store.values().startingBetween(series, fromMillis, cutMillis, Integer.MAX_VALUE);
            return found;
        } catch (StoredFormatException damage) {
            store.damagedRecords().report(damage);
            return last(recalculateThrough(cutMillis).stream()
                    .filter(value -> value.status() == IndexValue.Status.CALCULATED)
                    .toList());
        }
    }

    /** The index's values up to the cut, from far enough back to include any that the cut could republish. */
    private List<IndexValue> recalculateThrough(long cutMillis) {
        long republishMillis = MarketRules.REPUBLISH.in(
                replayTo(cutMillis).engine().market().settings().parameters());
        // Two intervals, since an index with a long one may have no cut in the time for republishing.
        LogReplay replay = replayTo(cutMillis - republishMillis - 2 * intervalMillis);
        List<IndexValue> values = new ArrayList<>();
        while (replay.next(cutMillis) != null) {
            replay.engine().publish().stream()
                    .filter(value -> value.index().equals(series.index()))
                    .forEach(values::add);
        }
        return values;
    }

    private LogReplay replayTo(long timeMillis) {
        return LogReplay.recover(store, series.market(), timeMillis)
                .filter(replay -> replay.skipTo(timeMillis))
                .orElseThrow(() -> new StoredFormatException(
                        "the log of " + series.market() + " ends before " + Millis.iso(timeMillis)));
    }

    private static Optional<IndexValue> last(List<IndexValue> values) {
        return values.isEmpty() ? Optional.empty() : Optional.of(values.get(values.size() - 1));
    }
}
