package io.volgrid.ops.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pushes recorded days to node processes, kills one midway, and compares the served values with {@code replay}. */
class ServedEqualsReplayedTest {
    private static final long NOON_ON_THE_FIRST_DAY =
            Instant.parse("2023-04-12T12:00:00Z").toEpochMilli();
    private static final String PASSWORD = "never-in-a-log";

    @TempDir
    Path folder;

    private final List<NodeProcess> started = new ArrayList<>();

    @AfterEach
    void killProcesses() {
        started.forEach(NodeProcess::kill);
    }

    @Test
    void oneNodeMatchesReplayAfterAKillAndWhenFedFileByFile() {
        List<Path> btc = days("btc");
        List<Path> eth = days("eth").subList(0, 2);
        int port = Scratch.freePort();
        NodeClient node = NodeClient.onPort(port);
        List<String> options = List.of(
                "--port", String.valueOf(port), "--data", folder.resolve("data").toString());
        NodeProcess first = serve(options, Map.of());
        Eventually.until("the node is ready", node::isReady);

        try (NodeProcess push = NodeProcess.start(
                NodeProcess.LIGHT_JVM, Map.of(), folder.resolve("push.log"), pushArguments(btc, node.url()))) {
            Eventually.until("the push is under way", () -> hasPublishedPastNoon(node));
            first.kill();
            assertTrue(push.isAlive(), "the kill came partway");
        }
        serve(options, Map.of());
        Eventually.until("the node is ready again", node::isReady);
        Ran.volgrid(pushArguments(btc, node.url())).done();
        assertServesReplayOf(btc, node);

        eth.forEach(day -> Ran.volgrid(pushArguments(List.of(day), node.url())).done());
        assertServesReplayOf(eth, node);
        assertEquals(Ran.volgrid("convert", btc).done().out().lines().count(), storedTicks(node, "deribit-btc"));
        assertTrue(Ran.volgrid("verify", "--data", folder.resolve("data"))
                .done()
                .out()
                .contains("deribit-btc: 2960 values equal"));
    }

    @Test
    void threeNodesOnPostgresMatchReplayAfterTheOldestIsKilled() throws IOException {
        List<Path> btc = days("btc").subList(0, 2);
        try (Postgres postgres = Postgres.start()) {
            String database = postgres.newDatabase();
            List<NodeClient> nodes = startCluster(database);
            int oldest = indexOfOldest(nodes);
            NodeClient survivor = nodes.get((oldest + 1) % 3);

            String urls = nodes.get(oldest).url() + "," + survivor.url();
            CompletableFuture<Ran> push = CompletableFuture.supplyAsync(() -> Ran.volgrid(pushArguments(btc, urls)));
            Eventually.until("the push is under way", () -> hasPublishedPastNoon(survivor));
            started.get(oldest).kill();
            assertFalse(push.isDone(), "the kill came partway");
            assertTrue(hasPublishedPastNoon(survivor), "the latest value stays readable");
            push.join().done();

            assertServesReplayOf(btc, survivor);
            assertServesReplayOf(btc, nodes.get((oldest + 2) % 3));
            Ran.volgrid("verify", "--db", database).done();
            assertSurvivesADatabaseOutage(postgres, survivor);
            Postgres.execute(
                    database,
                    "UPDATE index_value SET raw = raw + 1e-9 WHERE series = 1 AND time_ms = " + NOON_ON_THE_FIRST_DAY);
            Ran tampered = Ran.volgrid("verify", "--db", database);
            assertEquals(Console.FAILED, tampered.status());
            assertTrue(tampered.out().contains("at 2023-04-12T12:00:00Z: stored calculated"), tampered.out());
            assertFalse(Files.readString(folder.resolve("nodes.log")).contains(PASSWORD));
        }
    }

    private static void assertSurvivesADatabaseOutage(Postgres postgres, NodeClient node) {
        MarketId market = new MarketId("other", "btc");
        String tick = "{\"type\":\"spot\",\"time\":\"2023-04-14T12:00:00Z\",\"asset\":\"btc\",\"price\":30000}";
        Duration timeout = Duration.ofSeconds(30);
        postgres.stop();
        Eventually.until(
                "readiness fails",
                () -> node.fetch("/health/ready", timeout).orElseThrow().body().contains("the database"));
        HttpResponse<String> refused = node.post(market, "key", tick, timeout).orElseThrow();
        assertEquals(503, refused.statusCode());
        assertTrue(refused.headers().firstValue("Retry-After").isPresent());
        assertTrue(hasPublishedPastNoon(node), "the latest value stays readable");

        postgres.resume();
        Eventually.until(
                "writes are accepted again",
                () -> node.post(market, "key", tick, timeout).orElseThrow().statusCode() / 100 == 2);
    }

    /** Starts three nodes at the same time, on an empty database. */
    private List<NodeClient> startCluster(String database) {
        List<Integer> clusterPorts = Stream.generate(Scratch::freePort).limit(3).toList();
        String seeds = clusterPorts.stream().map(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
        List<NodeClient> nodes = new ArrayList<>();
        for (int clusterPort : clusterPorts) {
            int port = Scratch.freePort();
            serve(
                    List.of("--port", String.valueOf(port), "--cluster-port", String.valueOf(clusterPort)),
                    Map.of("VOLGRID_DB", database + "&password=" + PASSWORD, "VOLGRID_JOIN", seeds));
            nodes.add(NodeClient.onPort(port));
        }
        Eventually.until("all are ready", () -> nodes.stream().allMatch(NodeClient::isReady));
        return nodes;
    }

    private static int indexOfOldest(List<NodeClient> nodes) {
        for (int i = 0; i < nodes.size(); i++) {
            for (JsonNode member : nodes.get(i).get("/v1/cluster").orElseThrow().path("members")) {
                if (member.path("self").asBoolean() && member.path("oldest").asBoolean()) {
                    return i;
                }
            }
        }
        throw new AssertionError("no node is the oldest");
    }

    private NodeProcess serve(List<String> options, Map<String, String> environment) {
        List<String> arguments = new ArrayList<>(List.of("serve", "--clock", "ticks", "--every", "5m"));
        arguments.addAll(options);
        started.add(NodeProcess.start(NodeProcess.LIGHT_JVM, environment, folder.resolve("nodes.log"), arguments));
        return started.get(started.size() - 1);
    }

    /** Compares whole values exactly, including terms and warnings. */
    private static void assertServesReplayOf(List<Path> files, NodeClient node) {
        Ran replay = Ran.volgrid("replay", files, "--every", "5m", "--format", "json")
                .done();
        assertEquals(5, replay.indices().size());
        assertTrue(
                replay.json().stream().anyMatch(value -> !value.get("warnings").isEmpty()),
                "some values have warnings");
        for (String index : replay.indices()) {
            List<JsonNode> expected = replay.json(index);
            Eventually.until(index + " is published", () -> node.history(index).size() >= expected.size());
            assertIterableEquals(expected, node.history(index), index);
        }
    }

    private static boolean hasPublishedPastNoon(NodeClient node) {
        return node.get("/v1/indices/btc-bitvol-30d")
                .filter(value -> Instant.parse(value.path("time").asText()).toEpochMilli() > NOON_ON_THE_FIRST_DAY)
                .isPresent();
    }

    /** The market's tick count, without the settings tick that the node adds at the start of the log. */
    private static long storedTicks(NodeClient node, String market) {
        for (JsonNode row : node.get("/v1/markets").orElseThrow().path("markets")) {
            if (row.path("market").asText().equals(market)) {
                return row.path("ticks").asLong() - 1;
            }
        }
        throw new AssertionError(market + " is not listed");
    }

    private static List<String> pushArguments(List<Path> files, String urls) {
        return Stream.concat(Stream.of("push", "--to", urls), files.stream().map(Path::toString))
                .toList();
    }

    private static List<Path> days(String asset) {
        return Stream.of(12, 13, 14)
                .map(day -> MarketData.file("deribit-2023-04/" + asset + "-2023-04-" + day + ".csv.gz"))
                .toList();
    }
}
