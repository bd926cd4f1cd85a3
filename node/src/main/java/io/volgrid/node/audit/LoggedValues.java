package io.volgrid.node.audit;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.store.History;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.ValueTable;
import io.volgrid.protocol.binary.StoredFormatException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads an index's values for one request, and recalculates from the log those whose rows are damaged. It blocks. */
public final class LoggedValues {
    /** Each costs a replay from a checkpoint, so a badly damaged table could otherwise block a thread for hours. */
    private static final int MAX_RECALCULATIONS = 10;

    private final Store store;
    private final SeriesTable.Key series;
    private final long intervalMillis;
    private final Map<Long, IndexValue> recalculated = new HashMap<>();
    private final ValueTable table;

    public LoggedValues(Store store, SeriesTable.Key series, IndexSpec spec) {
        this.store = store;
        this.series = series;
        intervalMillis = spec.intervalMillis();
        table = new ValueTable(store.database(), this::recalculate);
    }

    /** Its reads throw a {@link StoredFormatException} for a damaged row that cannot be recalculated. */
    public History history() {
        return new History(table, series);
    }

    /** The last value, or run of values, that starts at or before the time. Throws like {@link #history}. */
    public Optional<IndexValue> atOrBefore(long timeMillis) {
        return table.atOrBefore(series, timeMillis).map(ValueTable.Row::value);
    }

    /** The last calculated value at or before the cut, if it may still be republished. */
    public Optional<IndexValue> lastCalculated(long cutMillis) {
        try {
            Optional<IndexValue> found = store.values().lastCalculated(series, cutMillis);
            // That query skips rows whose status is damaged, so check that all later rows can be read.
            long fromMillis =
                    found.map(value -> value.timeMillis() + 1).orElse(cutMillis - MarketRules.MAX_REPUBLISH_MILLIS);
            store.values().startingBetween(series, fromMillis, cutMillis, Integer.MAX_VALUE);
            return found;
        } catch (StoredFormatException damage) {
            store.damagedRecords().report(damage);
            return recalculateThrough(cutMillis).stream()
                    .filter(LoggedValues::isCalculated)
                    .reduce((earlier, later) -> later);
        }
    }

    private IndexValue recalculate(long cutMillis, StoredFormatException damage) {
        store.damagedRecords().report(damage);
        return recalculated.computeIfAbsent(cutMillis, cut -> {
            if (recalculated.size() == MAX_RECALCULATIONS) {
                throw damage;
            }
            return recalculateThrough(cut).stream()
                    .filter(value -> value.untilMillis() == cut)
                    .map(value -> value.at(cut))
                    .findFirst()
                    .orElseThrow(() -> damage);
        });
    }

    /** The index's values up to the cut, from far enough back to include any that the cut could republish. */
    private List<IndexValue> recalculateThrough(long cutMillis) {
        long republishMillis = MarketRules.REPUBLISH.in(
                replayTo(cutMillis).engine().market().settings().parameters());
        // Go back two more intervals: with a long interval, the republish window may hold no cut.
        long fromMillis = cutMillis - republishMillis - 2 * intervalMillis;
        LogReplay replay = replayTo(fromMillis);
        List<IndexValue> values = new ArrayList<>();
        while (replay.next(cutMillis) != null) {
            replay.engine().publish().stream()
                    .filter(value -> value.index().equals(series.index()))
                    .forEach(values::add);
        }
        // In a trimmed log, the first cuts may have republished a value from before this replay's start.
        boolean isTrimmed = !replay.isFromBeginning() && replay.start().cutMillis() > fromMillis;
        return isTrimmed
                ? values.stream().dropWhile(value -> !isCalculated(value)).toList()
                : values;
    }

    private LogReplay replayTo(long timeMillis) {
        return LogReplay.recover(store, series.market(), timeMillis)
                .filter(replay -> replay.skipTo(timeMillis))
                .orElseThrow(() -> new StoredFormatException(
                        "the log of " + series.market() + " ends before " + Millis.iso(timeMillis)));
    }

    private static boolean isCalculated(IndexValue value) {
        return value.status() == IndexValue.Status.CALCULATED;
    }
}
