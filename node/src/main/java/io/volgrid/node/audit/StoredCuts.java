package io.volgrid.node.audit;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.ValueTable;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Iterates over an index's stored cuts between two times, reading a page of rows at a time. */
final class StoredCuts {
    private static final int ROWS_PER_PAGE = 1_000;

    private final ValueTable values;
    private final SeriesTable.Key series;
    private final long toMillis;
    private final ArrayDeque<ValueTable.Row> page = new ArrayDeque<>();
    private long unreadMillis;
    private long cutMillis;

    StoredCuts(ValueTable values, SeriesTable.Key series, long fromMillis, long toMillis) {
        this.values = values;
        this.series = series;
        this.toMillis = toMillis;
        unreadMillis = fromMillis;
        values.atOrBefore(series, fromMillis - 1).ifPresent(row -> {
            page.add(row);
            skipThrough(fromMillis - 1);
        });
    }

    /** The row that holds the next cut, or null after the last. */
    ValueTable.@Nullable Row peek() {
        if (page.isEmpty() && unreadMillis <= toMillis) {
            page.addAll(values.startingBetween(series, unreadMillis, toMillis, ROWS_PER_PAGE));
            unreadMillis = page.size() < ROWS_PER_PAGE
                    ? toMillis + 1
                    : page.getLast().value().timeMillis() + 1;
            toFirstCut();
        }
        return cutMillis > toMillis ? null : page.peek();
    }

    /** The next cut, once {@link #peek} has found one. */
    long cutMillis() {
        return cutMillis;
    }

    void skipThrough(long timeMillis) {
        IndexValue value = page.element().value();
        if (timeMillis < value.untilMillis()) {
            cutMillis = Millis.ceil(timeMillis + 1, value.intervalMillis());
        } else {
            page.remove();
            toFirstCut();
        }
    }

    private void toFirstCut() {
        if (!page.isEmpty()) {
            cutMillis = page.element().value().timeMillis();
        }
    }
}
