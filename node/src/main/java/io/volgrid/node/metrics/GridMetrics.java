package io.volgrid.node.metrics;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Warning;
import io.volgrid.node.api.ClusterMember;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.api.Series;
import io.volgrid.node.faults.FaultLog;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The gauges of indices, markets, members and the JVM. They are calculated only when scraped. */
public final class GridMetrics implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(GridMetrics.class);

    /** Well below Prometheus's default timeout, so that a scrape still succeeds during a failover. */
    private static final long TIMEOUT_MILLIS = 3 * Millis.SECOND;

    private static final List<String> FEED_STATES = List.of("live", "syncing", "down", "unknown");

    private enum Family {
        INDEX_VALUE("volgrid.index.value", "The latest unrounded value; absent while unavailable"),
        INDEX_AGE("volgrid.index.age.seconds", "How far the latest cut lies behind this machine's clock"),
        INDEX_INTERVAL("volgrid.index.interval.seconds", "The time between cuts"),
        INDEX_STATUS("volgrid.index.status", "1 for the latest value's status, 0 for the others"),
        INDEX_REASON("volgrid.index.reason", "1 while the latest value has this reason; else absent"),
        INDEX_WARNING("volgrid.index.warning", "1 while the latest value has a warning with this code; else absent"),
        FEED_STATE("volgrid.feed.state", "1 for the feed's state; unknown if the market does not answer"),
        MARKET_SILENCE("volgrid.market.silence.seconds", "From the last market data to the last closed cut"),
        MARKET_LAG("volgrid.market.publish.lag.seconds", "From the last published cut to the last closed one"),
        MARKET_INSTRUMENTS("volgrid.market.instruments", "Live instruments"),
        MEMBERS("volgrid.cluster.members", "Members as this node sees them"),
        SHARDS("volgrid.cluster.shards", "Shards on this node"),
        ENTITIES("volgrid.cluster.entities", "Entities on this node");

        private final String meterName;
        private final String description;

        Family(String meterName, String description) {
            this.meterName = meterName;
            this.description = description;
        }
    }

    private final Grid grid;
    private final Executor workers;
    private final Map<Family, MultiGauge> gauges = new EnumMap<>(Family.class);
    private final Map<Family, List<MultiGauge.Row<?>>> rows = new EnumMap<>(Family.class);
    private @Nullable JvmGcMetrics gcMetrics;

    public GridMetrics(Grid grid, Executor workers) {
        this.grid = grid;
        this.workers = workers;
        for (Family family : Family.values()) {
            MultiGauge.Builder gauge = MultiGauge.builder(family.meterName).description(family.description);
            gauges.put(family, gauge.register(grid.meters()));
        }
        Gauge.builder("volgrid.ready", () -> grid.notReadyBecause().isEmpty() ? 1 : 0)
                .description("1 while this node can serve")
                .register(grid.meters());
    }

    /** All of the node's meters in Prometheus's text format. */
    public CompletionStage<String> scrape() {
        Map<MarketId, CompletableFuture<Optional<MarketStatus>>> statuses = new TreeMap<>();
        grid.markets().forEach(market -> statuses.put(market, orEmpty(grid.status(market))));
        CompletableFuture<Optional<List<ClusterMember>>> members = orEmpty(grid.members());
        return CompletableFuture.allOf(statuses.values().toArray(CompletableFuture<?>[]::new))
                .thenCombineAsync(members, (all, seen) -> render(statuses, seen.orElse(List.of())), workers);
    }

    private static <T> CompletableFuture<Optional<T>> orEmpty(CompletionStage<T> stage) {
        return stage.thenApply(Optional::of)
                .exceptionally(failure -> {
                    FaultLog.logIfUnexpected(LOG, "read a metric", failure);
                    return Optional.empty();
                })
                .toCompletableFuture()
                .completeOnTimeout(Optional.empty(), TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
    }

    private synchronized String render(
            Map<MarketId, CompletableFuture<Optional<MarketStatus>>> statuses, List<ClusterMember> members) {
        if (gcMetrics == null) {
            gcMetrics = bindJvm(grid.meters());
        }
        rows.clear();
        long nowMillis = System.currentTimeMillis();
        grid.indices().forEach(series -> addIndex(series, nowMillis));
        statuses.forEach((market, status) -> addMarket(market, status.join()));
        addMembers(members);
        gauges.forEach((family, gauge) -> gauge.register(rows.getOrDefault(family, List.of()), true));
        return ((PrometheusMeterRegistry) grid.meters()).scrape();
    }

    /** Deferred to the first scrape, because loading the management beans would slow every start. */
    private static JvmGcMetrics bindJvm(MeterRegistry registry) {
        new JvmMemoryMetrics().bindTo(registry);
        new JvmThreadMetrics().bindTo(registry);
        new ProcessorMetrics().bindTo(registry);
        new UptimeMetrics().bindTo(registry);
        new FileDescriptorMetrics().bindTo(registry);
        JvmGcMetrics gcMetrics = new JvmGcMetrics();
        gcMetrics.bindTo(registry);
        return gcMetrics;
    }

    private void addIndex(Series series, long nowMillis) {
        IndexValue latest = series.latest();
        Tags tags = Tags.of("index", series.id(), "market", series.market().toString());
        Double raw = latest.raw();
        if (raw != null) {
            add(Family.INDEX_VALUE, tags, raw);
        }
        Reason reason = latest.reason();
        if (reason != null) {
            add(Family.INDEX_REASON, tags.and("reason", reason.code()), 1);
        }
        latest.warnings().stream()
                .map(Warning::code)
                .distinct()
                .forEach(code -> add(Family.INDEX_WARNING, tags.and("code", code), 1));
        // Register the counter at zero, so that a rate shows the first failure.
        PipelineMeters.calculationFailures(grid.meters(), series.id());
        add(Family.INDEX_AGE, tags, seconds(nowMillis - latest.timeMillis()));
        add(Family.INDEX_INTERVAL, tags, seconds(latest.intervalMillis()));
        for (IndexValue.Status status : IndexValue.Status.values()) {
            add(Family.INDEX_STATUS, tags.and("status", status.code()), status == latest.status() ? 1 : 0);
        }
    }

    private void addMarket(MarketId market, Optional<MarketStatus> answer) {
        Tags tags = Tags.of("market", market.toString());
        PipelineMeters.registerCounters(grid.meters(), market);
        String feed = answer.map(status -> status.feed().name().toLowerCase(Locale.ROOT))
                .orElse("unknown");
        FEED_STATES.forEach(state -> add(Family.FEED_STATE, tags.and("state", state), state.equals(feed) ? 1 : 0));
        answer.ifPresent(status -> {
            add(Family.MARKET_INSTRUMENTS, tags, status.instruments());
            addSpan(Family.MARKET_SILENCE, tags, status.lastDataMillis(), status.closedMillis());
            addSpan(Family.MARKET_LAG, tags, status.publishedMillis(), status.closedMillis());
        });
    }

    private void addSpan(Family family, Tags tags, long fromMillis, long toMillis) {
        if (fromMillis > 0 && toMillis > 0) {
            add(family, tags, seconds(Math.max(0, toMillis - fromMillis)));
        }
    }

    private void addMembers(List<ClusterMember> members) {
        if (members.isEmpty()) {
            return;
        }
        long reachable = members.stream().filter(ClusterMember::reachable).count();
        add(Family.MEMBERS, Tags.of("state", "reachable"), (double) reachable);
        add(Family.MEMBERS, Tags.of("state", "unreachable"), (double) (members.size() - reachable));
        members.stream().filter(ClusterMember::self).forEach(self -> {
            self.shards().forEach((type, count) -> add(Family.SHARDS, Tags.of("type", type), count));
            self.entities().forEach((type, count) -> add(Family.ENTITIES, Tags.of("type", type), count));
        });
    }

    private void add(Family family, Tags tags, double value) {
        rows.computeIfAbsent(family, unused -> new ArrayList<>()).add(MultiGauge.Row.of(tags, value));
    }

    private static double seconds(long millis) {
        return (double) millis / Millis.SECOND;
    }

    @Override
    public synchronized void close() {
        if (gcMetrics != null) {
            gcMetrics.close();
        }
    }
}
