package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Scratch;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One run: three nodes on PostgreSQL, markets on both clocks under load, the faults in turn, and then the checks. */
final class ChaosRun {
    private static final long INTERVAL_MILLIS = 250;
    private static final long CAUGHT_UP_MILLIS = 1_500;
    private static final List<MarketId> ON_WALL_CLOCK =
            List.of(new MarketId("simwall", "btc"), new MarketId("simwall", "eth"));
    private static final MarketId ON_TICKS_CLOCK = new MarketId("simticks", "btc");
    private static final int INDICES =
            (ON_WALL_CLOCK.size() + 1) * Methods.names().size();

    /** {@code calmMillis} is a stretch without faults before the first, in which no node may end. */
    record Plan(long seed, List<Fault> faults, long calmMillis, int ticksPerSecond) {}

    /** A fault, and the greatest age that a wall-clock index's newest value reached during it. */
    record Injected(Fault fault, String detail, long stallMillis) {}

    record Outcome(List<Injected> injected, List<MarketResults> evidence, List<String> violations) {}

    private final Plan plan;
    private final Path folder;
    private final Consumer<String> progress;
    private final List<Injected> injected = new ArrayList<>();
    private final List<String> violations = new ArrayList<>();
    private final List<CompletableFuture<Void>> clients = new ArrayList<>();

    ChaosRun(Plan plan, Path folder, Consumer<String> progress) {
        this.plan = plan;
        this.folder = folder;
        this.progress = progress;
    }

    Outcome run() {
        ExecutorService threads = Executors.newCachedThreadPool();
        try (Postgres postgres = Postgres.start()) {
            String database = postgres.newDatabase();
            List<TickPoster> loads = new ArrayList<>();
            Map<MarketId, Map<String, List<JsonNode>>> histories = new HashMap<>();
            ValuePoller reader;
            try (ChaosCluster fleet =
                    new ChaosCluster(folder, List.of("--db", database, "--every", Durations.format(INTERVAL_MILLIS)))) {
                reader = new ValuePoller(fleet, index -> !index.startsWith(ON_TICKS_CLOCK.venue()));
                open(fleet, loads);
                loads.forEach(load -> clients.add(CompletableFuture.runAsync(load::run, threads)));
                CompletableFuture<Void> reading = CompletableFuture.runAsync(reader::run, threads);
                harm(fleet, postgres, reader);
                loads.forEach(TickPoster::stop);
                clients.forEach(CompletableFuture::join);
                long endMillis =
                        loads.stream().mapToLong(TickPoster::lastTickMillis).max().orElseThrow();
                Scratch.await(
                        "the last ticks are published",
                        () -> isPublished(fleet.regulars().get(0).client, endMillis));
                reader.stop();
                reading.join();
                loads.forEach(load -> histories.put(
                        load.market,
                        ResultCollector.history(fleet.regulars().get(0).client, load.market, reader.indices())));
            }
            ResultCollector investigation = new ResultCollector(folder, database, INTERVAL_MILLIS);
            List<MarketResults> evidence = loads.stream()
                    .map(load ->
                            investigation.gather(load, histories.getOrDefault(load.market, Map.of()), reader.seen()))
                    .toList();
            evidence.forEach(market -> violations.addAll(market.violations()));
            investigation.verify().ifPresent(violations::add);
            return new Outcome(injected, evidence, violations);
        } finally {
            threads.shutdownNow();
        }
    }

    /** A market keeps the clock in its log, so one that a first node opens on the ticks clock stays on it. */
    private void open(ChaosCluster fleet, List<TickPoster> loads) {
        ChaosCluster.Seat first = fleet.regulars().get(0);
        first.start("--clock", "ticks");
        Scratch.await("the first node is ready", first.client::isReady);
        loads.add(new TickPoster(ON_TICKS_CLOCK, plan.seed(), plan.ticksPerSecond(), fleet));
        loads.get(0).sendDue();
        first.process().stop();
        fleet.heal();
        ON_WALL_CLOCK.forEach(
                market -> loads.add(new TickPoster(market, plan.seed() + loads.size(), plan.ticksPerSecond(), fleet)));
    }

    private void harm(ChaosCluster fleet, Postgres postgres, ValuePoller reader) {
        Runnable awaitPublication = () -> {
            long nowMillis = System.currentTimeMillis();
            Scratch.await("every index publishes again", () -> {
                clients.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
                return reader.hasReached(
                        Math.max(nowMillis + INTERVAL_MILLIS, System.currentTimeMillis() - CAUGHT_UP_MILLIS), INDICES);
            });
        };
        awaitPublication.run();
        if (plan.calmMillis() > 0) {
            reader.takeOldestAgeMillis();
            Scratch.pause(plan.calmMillis());
            int ended = fleet.heal();
            progress.accept(describe("calm", ended + " nodes ended", reader.takeOldestAgeMillis()));
            if (ended > 0) {
                violations.add(ended + " healthy nodes were downed");
            }
        }
        List<MarketId> markets =
                Stream.concat(ON_WALL_CLOCK.stream(), Stream.of(ON_TICKS_CLOCK)).toList();
        FaultInjector injector = new FaultInjector(fleet, postgres, markets, plan.seed(), awaitPublication);
        for (Fault fault : plan.faults()) {
            reader.takeOldestAgeMillis();
            String detail = injector.inject(fault);
            injected.add(new Injected(fault, detail, reader.takeOldestAgeMillis()));
            progress.accept(describe(
                    fault.code(), detail, injected.get(injected.size() - 1).stallMillis()));
            fleet.heal();
            Scratch.await(
                    "every node is given shards",
                    () -> fleet.heal() == 0 && fleet.regulars().stream().allMatch(ChaosCluster.Seat::hasShards));
            awaitPublication.run();
        }
    }

    private static boolean isPublished(NodeClient node, long endMillis) {
        int done = 0;
        for (JsonNode market :
                node.get("/v1/markets").orElse(NodeClient.parse("{}")).path("markets")) {
            String published = market.path("published_through").asText("");
            boolean onWallClock = market.path("clock").asText().equals("wall");
            if (!published.isEmpty()
                    && (onWallClock
                            ? Instant.parse(published).toEpochMilli() > endMillis
                            : published.equals(market.path("closed_through").asText()))) {
                done++;
            }
        }
        return done == ON_WALL_CLOCK.size() + 1;
    }

    private static String describe(String fault, String detail, long stallMillis) {
        return String.format(
                Locale.ROOT, "%-19s %-26s newest value up to %5.1f s old", fault, detail, stallMillis / 1e3);
    }
}
