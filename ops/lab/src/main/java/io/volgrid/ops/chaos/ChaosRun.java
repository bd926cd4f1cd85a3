package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.harness.FakeDeribit;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Timing;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** One fault test: three nodes on PostgreSQL, markets on both clocks under load, each fault in turn, then checks. */
final class ChaosRun {
    static final long INTERVAL_MILLIS = 500;

    /** Stands where a fault's name would, for the return of the nodes that a fault has ended. */
    static final String REJOIN = "(a node rejoins)";

    /** {@code calmMillis} is a period without faults before the first one. No node may exit during it. */
    record Plan(long seed, List<Fault> faults, long calmMillis, int ticksPerSecond) {}

    /** An injected fault, and the greatest age that a wall-clock index's latest value reached during it. */
    record Injected(Fault fault, String detail, long stallMillis) {}

    /** {@code rejoinStallsMillis} has the same measure for each time that ended nodes were started again. */
    record Outcome(
            List<Injected> injected,
            List<Long> rejoinStallsMillis,
            double seconds,
            List<MarketResults> markets,
            List<String> violations) {}

    private final Plan plan;
    private final Path folder;
    private final Consumer<String> progress;
    private final List<Injected> injected = new ArrayList<>();
    private final List<String> violations = new ArrayList<>();
    private final List<Long> rejoinStallsMillis = new ArrayList<>();

    ChaosRun(Plan plan, Path folder, Consumer<String> progress) {
        this.plan = plan;
        this.folder = folder;
        this.progress = progress;
    }

    Outcome run() {
        try (Postgres postgres = Postgres.start();
                FakeDeribit venue = new FakeDeribit()) {
            String database = postgres.newDatabase();
            ChaosCluster cluster = new ChaosCluster(folder, node -> postgres.newUser(database, node), venue.option());
            ChaosLoad load = new ChaosLoad(cluster);
            Map<String, List<JsonNode>> history = new TreeMap<>();
            long endMillis;
            double seconds;
            try (cluster;
                    load) {
                load.start(venue, plan.seed(), plan.ticksPerSecond());
                long startNanos = System.nanoTime();
                injectFaults(
                        cluster, load, new FaultInjector(cluster, postgres, database, load, new Random(plan.seed())));
                endMillis = load.stopPosting();
                seconds = Timing.secondsSince(startNanos);
                NodeClient node = cluster.regularSlots().get(0).client;
                Timing.awaitSlowly("the last ticks are published", () -> isPublished(node, endMillis));
                load.close();
                ChaosMarkets.indices().forEach(index -> history.put(index, node.history(index)));
            }
            ResultCollector collector = new ResultCollector(folder, database, INTERVAL_MILLIS);
            List<MarketResults> markets = ChaosMarkets.ALL.parallelStream()
                    .map(market -> {
                        TickPoster poster = load.posterOf(market);
                        return poster == null
                                ? collector.collect(market, null, endMillis, history, load.poller.seen)
                                : collector.collect(
                                        market,
                                        poster.acknowledged,
                                        poster.lastTickMillis(),
                                        history,
                                        load.poller.seen);
                    })
                    .toList();
            markets.forEach(market -> violations.addAll(market.violations()));
            collector.verify().ifPresent(violations::add);
            return new Outcome(injected, rejoinStallsMillis, seconds, markets, violations);
        }
    }

    private void injectFaults(ChaosCluster cluster, ChaosLoad load, FaultInjector injector) {
        ValuePoller poller = load.poller;
        awaitHealthy(cluster, load);
        if (plan.calmMillis() > 0) {
            poller.takeMaxAgeMillis();
            Timing.pauseMillis(plan.calmMillis());
            int exited = cluster.restartUntilFormed();
            progress.accept(describe("calm", exited + " nodes ended", poller.takeMaxAgeMillis()));
            if (exited > 0) {
                violations.add(exited + " healthy nodes were downed");
            }
        }
        for (Fault fault : plan.faults()) {
            poller.takeMaxAgeMillis();
            String detail = injector.inject(fault);
            long stallMillis = poller.takeMaxAgeMillis();
            injected.add(new Injected(fault, detail, stallMillis));
            progress.accept(describe(fault.code(), detail, stallMillis));
            int restarts = awaitHealthy(cluster, load);
            if (restarts > 0) {
                long rejoinMillis = poller.takeMaxAgeMillis();
                rejoinStallsMillis.add(rejoinMillis);
                progress.accept(describe(REJOIN, restarts + " started again", rejoinMillis));
            }
        }
    }

    /** Restarts the nodes that have ended, and waits until all hold shards and publish. Returns the restart count. */
    private static int awaitHealthy(ChaosCluster cluster, ChaosLoad load) {
        AtomicInteger restarts = new AtomicInteger();
        Timing.awaitSlowly("every node is given shards", () -> {
            restarts.addAndGet(cluster.restartUntilFormed());
            return cluster.regularSlots().stream().allMatch(ChaosCluster.Slot::hasShards);
        });
        load.awaitPublication();
        load.awaitCalculation();
        return restarts.get();
    }

    private static boolean isPublished(NodeClient node, long endMillis) {
        int done = 0;
        for (JsonNode market : node.list("/v1/markets", "markets")) {
            String published = market.path("published_through").asText("");
            boolean endsWithTicks = market.path("market").asText().equals(ChaosMarkets.ON_TICKS_CLOCK.toString());
            if (!published.isEmpty()
                    && (endsWithTicks
                            ? published.equals(market.path("closed_through").asText())
                            : Instant.parse(published).toEpochMilli() > endMillis)) {
                done++;
            }
        }
        return done == ChaosMarkets.ALL.size();
    }

    private static String describe(String fault, String detail, long stallMillis) {
        return String.format(
                Locale.ROOT, "%-22s %-26s newest value up to %5.1f s old", fault, detail, stallMillis / 1e3);
    }
}
