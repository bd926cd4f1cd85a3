package io.volgrid.ops.roll;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.ops.chaos.MarketResults;
import io.volgrid.ops.chaos.ResultCollector;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Timing;
import io.volgrid.protocol.Limits;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.commons.io.function.Uncheck;

/** One rolling upgrade: released nodes on PostgreSQL, a push, each node's replacement in turn, then checks. */
final class RollRun {
    /** The push's batches are made small enough that each step of the roll gets many. */
    private static final int BATCHES = 300;

    /** About how long it takes to replace a node. It only sets the pace of the push. */
    private static final long STEP_MILLIS = 12 * Millis.SECOND;

    private static final long POLL_MILLIS = 100;

    private final Release release;
    private final int nodes;
    private final PushedTicks ticks;
    private final long intervalMillis;
    private final Path folder;
    private final Consumer<String> progress;
    private final Set<JsonNode> seen = ConcurrentHashMap.newKeySet();
    private volatile boolean isPolling = true;

    RollRun(
            Release release,
            int nodes,
            PushedTicks ticks,
            long intervalMillis,
            Path folder,
            Consumer<String> progress) {
        this.release = release;
        this.nodes = nodes;
        this.ticks = ticks;
        this.intervalMillis = intervalMillis;
        this.folder = folder;
        this.progress = progress;
    }

    /** Describes each failed check. Throws a {@link LabFailure} if the roll itself fails. */
    List<String> run() {
        try (Postgres postgres = Postgres.start()) {
            String database = postgres.newDatabase();
            Map<MarketId, Map<String, List<JsonNode>>> history = new TreeMap<>();
            List<String> options =
                    List.of("--db=" + database, "--clock=ticks", "--every=" + Durations.format(intervalMillis));
            try (RollCluster cluster = new RollCluster(nodes, folder, options)) {
                cluster.start(release);
                await("the nodes of the release form a cluster", cluster, cluster::isFormed);
                CompletableFuture<Void> polling = CompletableFuture.runAsync(() -> poll(cluster), Timing.NEW_THREAD);
                try {
                    rollDuringPush(cluster);
                } finally {
                    isPolling = false;
                }
                polling.join();
                ticks.markets().keySet().forEach(market -> history.put(market, historyOf(market, cluster)));
            }
            return check(database, history);
        }
    }

    private void rollDuringPush(RollCluster cluster) {
        try (PacingRelay relay = new PacingRelay(cluster.clients(), ticks.lines())) {
            relay.spreadOver(nodes * STEP_MILLIS);
            try (NodeProcess push = startPush(relay)) {
                // A node of this build would give a new market the newest calculation, which the release lacks.
                await("the release has started every market", cluster, () -> {
                    requireRunning(push);
                    boolean isHeld = relay.holdsLastBatch();
                    boolean allExist = allAnswer(cluster);
                    LabFailure.unless(allExist || !isHeld, "a market starts too late in the files to be rolled");
                    return allExist;
                });
                awaitWork(cluster, relay, push);
                for (int node = 0; node < nodes; node++) {
                    relay.spreadOver((nodes - node) * STEP_MILLIS);
                    replace(node, cluster, relay, push);
                }
                requireRunning(push);
                relay.spreadOver(0);
                int status = push.awaitExit();
                LabFailure.unless(status == 0, "push exits " + status + ": see push.log");
            }
        }
        awaitPublished(cluster);
    }

    private void replace(int node, RollCluster cluster, PacingRelay relay, NodeProcess push) {
        long linesBefore = relay.linesLeft();
        double stopSeconds = Timing.secondsOf(() -> cluster.stop(node));
        cluster.startThisBuild(node);
        String name = "node " + (node + 1);
        double startSeconds = Timing.secondsOf(() -> await(name + " is ready", cluster, cluster::isFormed));
        await(name + " is given shards", cluster, () -> cluster.hasShards(node));
        awaitWork(cluster, relay, push);
        progress.accept(String.format(
                Locale.ROOT,
                "Replaced %s: it stopped in %.1f s and was ready in %.1f s, while %,d lines were pushed.",
                name,
                stopSeconds,
                startSeconds,
                linesBefore - relay.linesLeft()));
    }

    /** Waits until this mix of builds has stored batches through every node, published them, and answered reads. */
    private void awaitWork(RollCluster cluster, PacingRelay relay, NodeProcess push) {
        int batches = relay.storedBatches() + 2 * nodes;
        await("the push goes on", cluster, () -> {
            requireRunning(push);
            return relay.storedBatches() >= batches || relay.holdsLastBatch();
        });
        await("every node answers for every market", cluster, () -> allAnswer(cluster));
        awaitPublished(cluster);
    }

    /** Waits until every market has published the cuts that it has closed by now. */
    private void awaitPublished(RollCluster cluster) {
        NodeClient node = cluster.clients().get(0);
        for (MarketId market : ticks.markets().keySet()) {
            List<Long> closed = new ArrayList<>();
            await(
                    market + " publishes its closed cuts",
                    cluster,
                    () -> node.get("/v1/markets/" + market)
                            .filter(status ->
                                    status.hasNonNull("closed_through") && status.hasNonNull("published_through"))
                            .filter(status -> {
                                closed.add(millis(status, "closed_through"));
                                return millis(status, "published_through") >= closed.get(0);
                            })
                            .isPresent());
        }
    }

    private boolean allAnswer(RollCluster cluster) {
        return cluster.clients().stream()
                .allMatch(node -> ticks.markets().keySet().stream()
                        .allMatch(market -> node.get("/v1/markets/" + market)
                                        .filter(status -> status.path("ticks").asLong() > 0)
                                        .isPresent()
                                && node.get("/v1/markets/" + market + "/marks").isPresent()));
    }

    private NodeProcess startPush(PacingRelay relay) {
        long batchTicks = Math.max(1, Math.min(Limits.DEFAULT.batchTicks(), ticks.lines() / BATCHES));
        Path settings = folder.resolve("push.conf");
        Uncheck.run(() -> Files.writeString(settings, "volgrid.limits.batch-ticks = " + batchTicks + "\n"));
        List<String> arguments = new ArrayList<>(List.of("push", "--to=" + relay.url(), "--config=" + settings));
        arguments.addAll(ticks.files());
        return NodeProcess.start(NodeProcess.LIGHT_JVM, Map.of(), folder.resolve("push.log"), arguments);
    }

    private void poll(RollCluster cluster) {
        for (int turn = 0; isPolling; turn++) {
            cluster.clients()
                    .get(turn % nodes)
                    .get("/v1/indices", Duration.ofSeconds(1))
                    .ifPresent(reply -> reply.path("indices").forEach(seen::add));
            Timing.pauseMillis(POLL_MILLIS);
        }
    }

    private static Map<String, List<JsonNode>> historyOf(MarketId market, RollCluster cluster) {
        NodeClient node = cluster.clients().get(0);
        Map<String, List<JsonNode>> history = new TreeMap<>();
        for (JsonNode index : node.list("/v1/markets/" + market, "indices")) {
            String id = index.path("index").asText();
            history.put(id, node.history(id));
        }
        return history;
    }

    private List<String> check(String database, Map<MarketId, Map<String, List<JsonNode>>> history) {
        List<String> violations = new ArrayList<>();
        ResultCollector collector = new ResultCollector(folder, database, intervalMillis);
        List<String> verify = List.of("verify", "--db=" + database);
        Path byRelease = emptyFile("verify-release.txt");
        Path byBuild = emptyFile("verify-build.txt");
        try (NodeProcess earlier = release.start(Map.of(), byRelease, verify);
                NodeProcess current = NodeProcess.start(NodeProcess.LIGHT_JVM, Map.of(), byBuild, verify)) {
            ticks.markets().forEach((market, pushed) -> {
                MarketResults results = collector.collectOwn(
                        market, pushed, ticks.lastMillis(), history.getOrDefault(market, Map.of()), seen);
                violations.addAll(withoutWarnings(results).violations());
            });
            reportVerify("the release", earlier, byRelease, violations);
            reportVerify("this build", current, byBuild, violations);
        }
        progress.accept(String.format(
                Locale.ROOT,
                "%,d ticks and %,d values, of which readers saw %,d during the roll.",
                ticks.markets().values().stream()
                        .mapToLong(pushed -> pushed.ticks())
                        .sum(),
                history.values().stream()
                        .flatMap(own -> own.values().stream())
                        .mapToLong(List::size)
                        .sum(),
                Set.copyOf(withoutWarnings(seen)).size()));
        return violations;
    }

    private void reportVerify(String build, NodeProcess verify, Path report, List<String> violations) {
        int status = verify.awaitExit();
        Uncheck.get(() -> Files.readAllLines(report))
                .forEach(line -> progress.accept("verify of " + build + ": " + line));
        if (status != 0) {
            violations.add("verify of " + build + " exits " + status);
        }
    }

    private Path emptyFile(String name) {
        return Uncheck.get(() -> Files.writeString(folder.resolve(name), ""));
    }

    /** The release neither calculates nor serves warnings. This build's verify checks those that are stored. */
    private static MarketResults withoutWarnings(MarketResults results) {
        return new MarketResults(
                results.market(),
                results.intervalMillis(),
                results.throughMillis(),
                results.acknowledged(),
                results.stored(),
                withoutWarnings(results.history()),
                withoutWarnings(results.replayed()),
                withoutWarnings(results.seen()));
    }

    private static Map<String, List<JsonNode>> withoutWarnings(Map<String, List<JsonNode>> byIndex) {
        Map<String, List<JsonNode>> bare = new TreeMap<>();
        byIndex.forEach((index, values) -> bare.put(index, withoutWarnings(values)));
        return bare;
    }

    private static List<JsonNode> withoutWarnings(Collection<JsonNode> values) {
        return values.stream()
                .<JsonNode>map(value -> value.<ObjectNode>deepCopy().without("warnings"))
                .toList();
    }

    private static long millis(JsonNode status, String field) {
        return Instant.parse(status.path(field).asText()).toEpochMilli();
    }

    private static void requireRunning(NodeProcess push) {
        LabFailure.unless(push.isAlive(), "push ended before the roll did: see push.log");
    }

    private static void await(String what, RollCluster cluster, BooleanSupplier condition) {
        Timing.awaitSlowly(what, () -> {
            cluster.requireAllAlive();
            return condition.getAsBoolean();
        });
    }
}
