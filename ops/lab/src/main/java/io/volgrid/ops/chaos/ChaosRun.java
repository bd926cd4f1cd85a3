package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Timing;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** One fault test: three nodes on PostgreSQL, markets on both clocks under load, each fault in turn, then checks. */
final class ChaosRun {
    static final long INTERVAL_MILLIS = 250;

    private static final long MAX_LAG_MILLIS = 1_500;
    private static final List<MarketId> ON_WALL_CLOCK =
            List.of(new MarketId("simwall", "btc"), new MarketId("simwall", "eth"));
    private static final MarketId ON_TICKS_CLOCK = new MarketId("simticks", "btc");
    private static final List<MarketId> MARKETS = List.of(ON_WALL_CLOCK.get(0), ON_WALL_CLOCK.get(1), ON_TICKS_CLOCK);
    private static final int INDICES = MARKETS.size() * Methods.defaultNames().size();

    /** {@code calmMillis} is a period without faults before the first one. No node may exit during it. */
    record Plan(long seed, List<Fault> faults, long calmMillis, int ticksPerSecond) {}

    /** An injected fault, and the greatest age that a wall-clock index's latest value reached during it. */
    record Injected(Fault fault, String detail, long stallMillis) {}

    record Outcome(List<Injected> injected, List<MarketResults> markets, List<String> violations) {}

    private final Plan plan;
    private final Path folder;
    private final Consumer<String> progress;
    private final List<Injected> injected = new ArrayList<>();
    private final List<String> violations = new ArrayList<>();
    private final List<CompletableFuture<Void>> posting = new ArrayList<>();

    ChaosRun(Plan plan, Path folder, Consumer<String> progress) {
        this.plan = plan;
        this.folder = folder;
        this.progress = progress;
    }

    Outcome run() {
        ExecutorService threads = Executors.newCachedThreadPool();
        try (Postgres postgres = Postgres.start()) {
            String database = postgres.newDatabase();
            List<TickPoster> posters = new ArrayList<>();
            Map<String, List<JsonNode>> history = new TreeMap<>();
            ValuePoller poller;
            List<String> options = List.of("--db", database, "--every", Durations.format(INTERVAL_MILLIS));
            try (ChaosCluster cluster = new ChaosCluster(folder, options)) {
                poller = new ValuePoller(cluster, index -> !index.startsWith(ON_TICKS_CLOCK.venue()));
                createMarkets(cluster, posters);
                posters.forEach(poster -> posting.add(CompletableFuture.runAsync(poster::run, threads)));
                CompletableFuture<Void> polling = CompletableFuture.runAsync(poller::run, threads);
                injectFaults(cluster, postgres, poller);
                posters.forEach(TickPoster::stop);
                posting.forEach(CompletableFuture::join);
                long endMillis = Collections.max(
                        posters.stream().map(TickPoster::lastTickMillis).toList());
                NodeClient node = cluster.regularSlots().get(0).client;
                Timing.awaitSlowly("the last ticks are published", () -> isPublished(node, endMillis));
                poller.stop();
                polling.join();
                poller.indices().forEach(index -> history.put(index, node.history(index)));
            }
            ResultCollector collector = new ResultCollector(folder, database, INTERVAL_MILLIS);
            List<MarketResults> markets = posters.stream()
                    .map(poster -> collector.collect(poster, history, poller.seen))
                    .toList();
            markets.forEach(market -> violations.addAll(market.violations()));
            collector.verify().ifPresent(violations::add);
            return new Outcome(injected, markets, violations);
        } finally {
            threads.shutdownNow();
        }
    }

    /** A market's clock is stored in its log, so one created by a ticks-clock node stays on that clock. */
    private void createMarkets(ChaosCluster cluster, List<TickPoster> posters) {
        ChaosCluster.Slot first = cluster.regularSlots().get(0);
        first.start("--clock", "ticks");
        Timing.awaitSlowly("the first node is ready", first.client::isReady);
        posters.add(new TickPoster(ON_TICKS_CLOCK, plan.seed(), plan.ticksPerSecond(), cluster));
        posters.get(0).sendDue();
        first.process().stop();
        cluster.restartUntilFormed();
        ON_WALL_CLOCK.forEach(market ->
                posters.add(new TickPoster(market, plan.seed() + posters.size(), plan.ticksPerSecond(), cluster)));
    }

    private void injectFaults(ChaosCluster cluster, Postgres postgres, ValuePoller poller) {
        Runnable awaitPublication = () -> {
            long nowMillis = System.currentTimeMillis();
            Timing.awaitSlowly("every index publishes again", () -> {
                // Rethrow the failure of any poster that has ended early.
                posting.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
                return poller.hasReached(
                        Math.max(nowMillis + INTERVAL_MILLIS, System.currentTimeMillis() - MAX_LAG_MILLIS), INDICES);
            });
        };
        awaitPublication.run();
        if (plan.calmMillis() > 0) {
            poller.takeMaxAgeMillis();
            Timing.pauseMillis(plan.calmMillis());
            int exited = cluster.restartUntilFormed();
            progress.accept(describe("calm", exited + " nodes ended", poller.takeMaxAgeMillis()));
            if (exited > 0) {
                violations.add(exited + " healthy nodes were downed");
            }
        }
        FaultInjector injector =
                new FaultInjector(cluster, postgres, MARKETS, new Random(plan.seed()), awaitPublication);
        for (Fault fault : plan.faults()) {
            poller.takeMaxAgeMillis();
            String detail = injector.inject(fault);
            long stallMillis = poller.takeMaxAgeMillis();
            injected.add(new Injected(fault, detail, stallMillis));
            progress.accept(describe(fault.code(), detail, stallMillis));
            cluster.restartUntilFormed();
            Timing.awaitSlowly(
                    "every node is given shards",
                    () -> cluster.restartUntilFormed() == 0
                            && cluster.regularSlots().stream().allMatch(ChaosCluster.Slot::hasShards));
            awaitPublication.run();
        }
    }

    private static boolean isPublished(NodeClient node, long endMillis) {
        int done = 0;
        for (JsonNode market : node.list("/v1/markets", "markets")) {
            String published = market.path("published_through").asText("");
            boolean onWallClock = market.path("clock").asText().equals("wall");
            if (!published.isEmpty()
                    && (onWallClock
                            ? Instant.parse(published).toEpochMilli() > endMillis
                            : published.equals(market.path("closed_through").asText()))) {
                done++;
            }
        }
        return done == MARKETS.size();
    }

    private static String describe(String fault, String detail, long stallMillis) {
        return String.format(
                Locale.ROOT, "%-19s %-26s newest value up to %5.1f s old", fault, detail, stallMillis / 1e3);
    }
}
