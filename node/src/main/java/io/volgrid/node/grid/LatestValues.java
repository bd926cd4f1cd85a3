package io.volgrid.node.grid;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.pubsub.Topic;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.api.Series;
import io.volgrid.node.audit.LoggedValues;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.cluster.Published;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A cache of the markets and of each index's latest value, so that reads keep working during a fault. Each commit is
 * broadcast to all nodes. A broadcast may be lost, so the cache is also refreshed from the database.
 */
public final class LatestValues {
    private static final Logger LOG = LoggerFactory.getLogger(LatestValues.class);
    private static final String DEFAULT_VENUE_PREFIX = MarketId.DEFAULT_VENUE + "-";

    private record Cached(Series series, long updatedNanos) {}

    private final Store store;
    private final ActorRef<Topic.Command<Published>> topic;
    private final Map<String, Cached> latest = new ConcurrentHashMap<>();
    private final Set<MarketId> markets = ConcurrentHashMap.newKeySet();
    private final List<Consumer<Series>> listeners = new CopyOnWriteArrayList<>();

    /** Damaged latest values already recalculated. That replays the log, so it is not repeated at each refresh. */
    private final Set<String> recalculated = new HashSet<>();

    private volatile Set<String> retired = Set.of();
    private long refreshedNanos = System.nanoTime();

    public LatestValues(ActorSystem<?> system, Store store) {
        this.store = store;
        topic = system.systemActorOf(Topic.create(Published.class, "values"), "values", Props.empty());
        Behavior<Published> subscriber = Behaviors.receiveMessage(published -> {
            update(published);
            return Behaviors.same();
        });
        topic.tell(Topic.subscribe(system.systemActorOf(subscriber, "latest-values", Props.empty())));
    }

    /** Puts committed values in this node's cache, and broadcasts them to the other nodes. */
    public void announce(Published published) {
        update(published);
        topic.tell(Topic.publish(published));
    }

    /** Reads the markets, and the latest value of each index that has had no update since the last call. Blocks. */
    public void refresh() {
        long sinceNanos = refreshedNanos;
        refreshedNanos = System.nanoTime();
        markets.addAll(store.markets().readable());
        List<SeriesTable.Entry> entries = store.series().readable();
        Set<String> gone = new HashSet<>();
        for (SeriesTable.Entry entry : entries) {
            Cached cached = latest.get(entry.key().index());
            if (cached == null
                    || !cached.series().market().equals(entry.key().market())
                    || cached.updatedNanos() - sinceNanos < 0) {
                refresh(entry);
            }
            gone.add(entry.key().index());
        }
        entries.stream()
                .filter(entry -> !entry.retired())
                .forEach(entry -> gone.remove(entry.key().index()));
        retired = gone;
    }

    List<MarketId> markets() {
        return markets.stream().sorted().toList();
    }

    boolean knows(MarketId market) {
        return markets.contains(market);
    }

    void add(MarketId market) {
        markets.add(market);
    }

    List<Series> indices() {
        Set<String> gone = retired;
        return latest.values().stream()
                .map(Cached::series)
                .filter(series -> !gone.contains(series.id()))
                .sorted(Comparator.comparing(Series::id))
                .toList();
    }

    boolean isRetired(String id) {
        return retired.contains(id);
    }

    Optional<Series> index(String id) {
        Cached cached = latest.get(id);
        if (cached == null && id.startsWith(DEFAULT_VENUE_PREFIX)) {
            cached = latest.get(id.substring(DEFAULT_VENUE_PREFIX.length()));
            return Optional.ofNullable(cached)
                    .map(Cached::series)
                    .filter(series -> series.market().venue().equals(MarketId.DEFAULT_VENUE));
        }
        return Optional.ofNullable(cached).map(Cached::series);
    }

    AutoCloseable subscribe(Consumer<Series> listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    private void refresh(SeriesTable.Entry entry) {
        SeriesTable.Key series = entry.key();
        try {
            store.values().latest(series).ifPresent(row -> update(series.market(), entry.spec(), row.value()));
        } catch (StoredFormatException damage) {
            store.damagedRecords().report(damage);
            if (recalculated.add(String.valueOf(damage.getMessage()))) {
                recalculate(entry);
            }
        }
    }

    private void recalculate(SeriesTable.Entry entry) {
        try {
            new LoggedValues(store, entry.key(), entry.spec())
                    .atOrBefore(Long.MAX_VALUE)
                    .ifPresent(value -> update(entry.key().market(), entry.spec(), value));
        } catch (StoredFormatException damage) {
            store.damagedRecords().report(damage);
        }
    }

    private void update(Published published) {
        published.values().forEach(one -> update(one.market(), one.spec(), one.value()));
    }

    /** Synchronized, so that listeners get an index's values in order. */
    private synchronized void update(MarketId market, IndexSpec spec, IndexValue value) {
        Cached before = latest.get(value.index());
        if (before != null && before.series().latest().timeMillis() >= value.untilMillis()) {
            return;
        }
        Series series = new Series(market, spec, value.at(value.untilMillis()));
        markets.add(market);
        latest.put(value.index(), new Cached(series, System.nanoTime()));
        for (Consumer<Series> listener : listeners) {
            try {
                listener.accept(series);
            } catch (RuntimeException e) {
                LOG.error("a listener to {} failed", series.id(), e);
            }
        }
    }
}
