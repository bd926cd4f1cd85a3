package io.volgrid.node.store;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
        long endMillis = Math.min(toMillis, lastMillis);
        Map<Long, ValueTable.Row> exact = new HashMap<>();
        long fetchedMillis = Millis.NEVER;
        ValueTable.Row row = null;
        long stepEnd = nextStepEnd(fromMillis, endMillis, stepMillis);
        while (stepEnd <= endMillis && found.size() < limit) {
            if (stepEnd > fetchedMillis) {
                long[] stepEnds = LongStream.iterate(stepEnd, next -> next <= endMillis, next -> next + stepMillis)
                        .limit(STEPS_PER_QUERY)
                        .toArray();
                fetchedMillis = stepEnds[stepEnds.length - 1];
                exact.clear();
                values.startingAt(series, stepEnds)
                        .forEach(hit -> exact.put(hit.value().timeMillis(), hit));
            }
            if (row == null || row.value().untilMillis() < stepEnd) {
                row = exact.containsKey(stepEnd)
                        ? exact.get(stepEnd)
                        : values.atOrBefore(series, stepEnd).orElse(null);
            }
            IndexValue value = row == null ? null : lastCut(row.value(), stepEnd);
            if (value != null && value.timeMillis() > stepEnd - stepMillis && value.timeMillis() >= fromMillis) {
                found.add(value);
                stepEnd += stepMillis;
            } else {
                stepEnd = nextStepEnd(stepEnd + 1, endMillis, stepMillis);
            }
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

    /** The end of the first step that holds a cut at or after the time. */
    private long nextStepEnd(long fromMillis, long toMillis, long stepMillis) {
        List<IndexValue> next = cuts(fromMillis, toMillis, 1);
        return next.isEmpty() ? Long.MAX_VALUE : Millis.ceil(next.get(0).timeMillis(), stepMillis);
    }
}
