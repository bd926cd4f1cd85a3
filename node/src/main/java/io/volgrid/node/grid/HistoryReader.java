package io.volgrid.node.grid;

import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.audit.LogReplay;
import io.volgrid.node.audit.LoggedValues;
import io.volgrid.node.store.History;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.cluster.ClusterMessage;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;

/** Reads past values and rebuilds past cuts from the database. Every call blocks. */
final class HistoryReader {
    /** Times are clamped to this, so that arithmetic on an open-ended range cannot overflow. */
    private static final long FAR_FUTURE_MILLIS = -Millis.NEVER;

    private final Store store;
    private final Map<String, SeriesTable.Key> keys = new ConcurrentHashMap<>();

    HistoryReader(Store store) {
        this.store = store;
    }

    List<IndexValue> history(Series index, long fromMillis, long toMillis, long stepMillis, int limit) {
        History history = values(index).history();
        return stepMillis == 0
                ? history.cuts(bounded(fromMillis), bounded(toMillis), limit)
                : history.steps(bounded(fromMillis), bounded(toMillis), stepMillis, limit);
    }

    Explanation explain(Series index, long atMillis) {
        IndexValue value = values(index)
                .atOrBefore(atMillis)
                .map(stored -> History.lastCut(stored, atMillis))
                .orElseThrow(() -> new Refusal(
                        Refusal.Kind.NOT_FOUND, index.id() + " has no value at or before " + Millis.iso(atMillis)));
        return new Explanation(
                value, rebuild(index.market(), value.calculatedMillis()).explain(index.id()));
    }

    /** The market at its last published cut at or before the time. */
    MarketEngine atCut(MarketId market, long atMillis, List<Series> indices) {
        long publishedMillis = indices.stream()
                .filter(index -> index.market().equals(market))
                .mapToLong(index -> index.latest().timeMillis())
                .max()
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, market + " has published no cut"));
        return rebuild(market, Math.min(bounded(atMillis), publishedMillis));
    }

    Grid.Follower follow(MarketId market) {
        return new Grid.Follower() {
            private Optional<LogReplay> replay = Optional.empty();

            @Override
            public Optional<MarketEngine> advanceTo(long timeMillis) {
                if (replay.isEmpty()) {
                    replay = LogReplay.recover(store, market, timeMillis);
                }
                return replay.filter(log -> log.skipTo(timeMillis)).map(LogReplay::engine);
            }

            @Override
            public OptionalLong startMillis() {
                return LogReplay.recover(store, market, Millis.NEVER).stream()
                        .mapToLong(log -> log.start().cutMillis() + 1)
                        .findFirst();
            }
        };
    }

    /** Replays from a checkpoint before the cut, never at it, because a checkpoint does not hold the cut's terms. */
    private MarketEngine rebuild(MarketId market, long cutMillis) {
        LogReplay replay = LogReplay.recover(store, market, cutMillis - 1)
                .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, market + " has no ticks"));
        if (replay.isFromBeginning()
                ? replay.engine().market().openMillis() > cutMillis
                : replay.start().cutMillis() >= cutMillis) {
            throw new Refusal(
                    Refusal.Kind.NOT_FOUND,
                    "the kept ticks of " + market + " begin with the cut at "
                            + Millis.iso(replay.engine().market().openMillis()));
        }
        if (!replay.skipTo(cutMillis)) {
            throw new Refusal(
                    Refusal.Kind.UNAVAILABLE, "the log of " + market + " ends before " + Millis.iso(cutMillis));
        }
        return replay.engine();
    }

    private LoggedValues values(Series index) {
        return new LoggedValues(store, key(index), index.spec());
    }

    private SeriesTable.Key key(Series index) {
        String name = ClusterMessage.entityId(index.market(), index.id());
        SeriesTable.Key known = keys.get(name);
        if (known == null) {
            known = store.series()
                    .find(index.market(), index.id())
                    .orElseThrow(() -> new Refusal(Refusal.Kind.NOT_FOUND, index.id() + " has no history"));
            keys.put(name, known);
        }
        return known;
    }

    private static long bounded(long timeMillis) {
        return Math.max(Millis.NEVER, Math.min(timeMillis, FAR_FUTURE_MILLIS));
    }
}
