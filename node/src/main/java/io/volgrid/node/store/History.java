package io.volgrid.node.store;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** Reads an index's values, one per cut or one per step. The cost grows with the result, not with the table. */
public record History(ValueTable values, SeriesTable.Key series) {
    private static final int STEPS_PER_QUERY = 500;

    /** One value for each cut between the times, inclusive. */
    public List<IndexValue> cuts(long fromMillis, long toMillis, int limit) {
        List<ValueTable.Row> rows = new ArrayList<>();
        values.atOrBefore(series, fromMillis - 1).ifPresent(rows::add);
        rows.addAll(values.startingBetween(series, fromMillis, toMillis, limit));
        List<IndexValue> cuts = new ArrayList<>();
        for (ValueTable.Row row : rows) {
            IndexValue value = row.value();
            long last = Math.min(toMillis, value.untilMillis());
            long cut = value.timeMillis() >= fromMillis
                    ? value.timeMillis()
                    : Millis.ceil(fromMillis, value.intervalMillis());
            for (; cut <= last && cuts.size() < limit; cut += value.intervalMillis()) {
                cuts.add(value.at(cut));
            }
        }
        return cuts;
    }

    /** For each multiple of the step between the times, the last value in the step that ends there. */
    public List<IndexValue> steps(long fromMillis, long toMillis, long stepMillis, int limit) {
        List<IndexValue> found = new ArrayList<>();
        long lastMillis =
                values.latest(series).map(row -> row.value().untilMillis()).orElse(Millis.NEVER);
        long endMillis = Millis.floor(Math.min(toMillis, lastMillis), stepMillis);
        long unreadMillis = fromMillis;
        while (found.size() < limit) {
            long[] stepEnds =
                    nextStepEnds(unreadMillis, endMillis, stepMillis, Math.min(STEPS_PER_QUERY, limit - found.size()));
            if (stepEnds.length == 0) {
                break;
            }
            NavigableMap<Long, IndexValue> rows = new TreeMap<>();
            values.atOrBeforeEach(series, stepEnds)
                    .forEach(row -> rows.put(row.value().timeMillis(), row.value()));
            for (long stepEnd : stepEnds) {
                IndexValue value =
                        lastCut(Objects.requireNonNull(rows.floorEntry(stepEnd)).getValue(), stepEnd);
                if (value.timeMillis() > stepEnd - stepMillis) {
                    found.add(value);
                }
            }
            unreadMillis = stepEnds[stepEnds.length - 1] + 1;
        }
        return found;
    }

    /** The last cut that the value covers, at or before the time. */
    public static IndexValue lastCut(IndexValue value, long timeMillis) {
        return value.at(
                timeMillis >= value.untilMillis()
                        ? value.untilMillis()
                        : Millis.floor(timeMillis, value.intervalMillis()));
    }

    /** The ends of the next steps, from the first that holds a cut. No step that holds a cut is skipped. */
    private long[] nextStepEnds(long fromMillis, long toMillis, long stepMillis, int limit) {
        List<IndexValue> first = cuts(fromMillis, toMillis, 1);
        if (first.isEmpty()) {
            return new long[0];
        }
        if (stepMillis < first.get(0).intervalMillis()) {
            // Most steps hold no cut, so go by the cuts.
            return cuts(fromMillis, toMillis, limit).stream()
                    .mapToLong(cut -> Millis.ceil(cut.timeMillis(), stepMillis))
                    .distinct()
                    .toArray();
        }
        return LongStream.iterate(
                        Millis.ceil(first.get(0).timeMillis(), stepMillis),
                        end -> end <= toMillis,
                        end -> end + stepMillis)
                .limit(limit)
                .toArray();
    }
}
