package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The rolling upgrade of docs/operations.md: a released node and one of this build in one cluster, on PostgreSQL. */
class MixedClusterTest {
    /** Two, so that each build runs one. */
    private static final List<String> MARKETS = List.of("sim-btc", "sim-eth");

    private static final List<String> INDICES = List.of("bitvol-30d", "bitskew-30d", "bvx-30d", "vxbt-30d", "dvix-7d");
    private static final Instant START = Instant.parse("2026-01-05T12:00:00Z");
    private static final int CUTS = 12;

    /** Akka moves shards only between nodes of one version. */
    private static final Map<String, String> ENVIRONMENT = Map.of("VOLGRID_CLUSTER_APP_VERSION", "1");

    /** Release 0.1.0's command line, in a process that ends when this one does. */
    private static final String RELEASED_MAIN = "io.volgrid.ops.cli.Tethered";

    /** Holds the nodes' logs, which are kept after a failure. */
    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final List<Process> processes = new ArrayList<>();
    private Path release;
    private List<String> ticks;

    @AfterEach
    void stopProcesses() {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }

    @Test
    void aNewNodeWorksBesideAReleasedOneAndTakesOver() throws IOException, InterruptedException {
        String given = System.getProperty("volgrid.release", "");
        assumeFalse(given.isBlank(), "no released build: set -Dvolgrid.release=DIR to an unpacked archive of 0.1.0");
        release = Path.of(System.getProperty("volgrid.projectRoot", ".")).resolve(given);
        assertTrue(Files.isDirectory(release.resolve("lib")), release + " is not an unpacked archive");
        ticks = Invocation.output(
                        "simulate",
                        "--market=" + String.join(",", MARKETS),
                        "--start=" + START,
                        "--duration=" + CUTS + "s",
                        "--options=300")
                .lines()
                .toList();
        int oldPort = Scratch.freePort();
        int newPort = Scratch.freePort();
        int seedPort = Scratch.freePort();
        NodeClient oldNode = NodeClient.onPort(oldPort);
        NodeClient newNode = NodeClient.onPort(newPort);

        try (Postgres postgres = Postgres.start()) {
            String database = postgres.newDatabase();
            Process old = startReleased("old.log", serve(database, oldPort, seedPort, seedPort));
            Eventually.until("the released node is ready; logs in " + folder, oldNode::isReady);
            // The released node creates the markets, since a new one would give them the newest revisions.
            publish(0, oldNode, oldNode);

            try (NodeProcess successor = NodeProcess.start(
                    NodeProcess.LIGHT_JVM,
                    ENVIRONMENT,
                    folder.resolve("new.log"),
                    serve(database, newPort, Scratch.freePort(), seedPort))) {
                Eventually.until(
                        "both nodes host shards; logs in " + folder,
                        () -> newNode.isReady() && bothHostShards(newNode) && bothHostShards(oldNode));
                for (int cut = 1; cut < CUTS - 4; cut++) {
                    publish(cut, cut % 2 == 0 ? oldNode : newNode, oldNode, newNode);
                }
                for (String market : MARKETS) {
                    for (String path : List.of("/v1/markets/" + market, "/v1/markets/" + market + "/marks")) {
                        Eventually.until(
                                "both nodes answer " + path,
                                () -> oldNode.get(path).isPresent()
                                        && newNode.get(path).isPresent());
                    }
                }

                // SIGTERM. Process.destroy would also close the tether.
                old.toHandle().destroy();
                for (int cut = CUTS - 4; cut < CUTS; cut++) {
                    publish(cut, newNode, newNode);
                }
                assertTrue(old.waitFor(1, TimeUnit.MINUTES), "the released node stops");
                publish(CUTS, newNode, newNode);

                MARKETS.forEach(market -> assertNoCutIsLost(market, newNode));
                assertTrue(successor.isAlive());
            }

            Process verify = startReleased("verify.log", List.of("verify", "--db", database));
            assertAllEqual(Invocation.output("verify", "--db", database));
            assertTrue(verify.waitFor(1, TimeUnit.MINUTES), "the released verify ends");
            String releasedReport = Files.readString(folder.resolve("verify.log"));
            assertEquals(0, verify.exitValue(), releasedReport);
            assertAllEqual(releasedReport);
        }
    }

    private static List<String> serve(String database, int port, int clusterPort, int seedPort) {
        return List.of(
                "serve",
                "--clock=ticks",
                "--db=" + database,
                "--port=" + port,
                "--cluster-port=" + clusterPort,
                "--join=127.0.0.1:" + seedPort);
    }

    private Process startReleased(String log, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(NodeProcess.LIGHT_JVM);
        command.addAll(List.of("-cp", release.resolve("lib") + "/*", RELEASED_MAIN));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve(log).toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("VOLGRID_"));
        builder.environment().putAll(ENVIRONMENT);
        Process process = builder.start();
        processes.add(process);
        return process;
    }

    /** Each node must have entities of every type, so that a cut's messages cross in both directions. */
    private static boolean bothHostShards(NodeClient node) {
        List<JsonNode> shards = node.get("/v1/cluster").orElseThrow().findValues("shards");
        return shards.size() == 2
                && shards.stream()
                        .allMatch(counts -> Stream.of("market", "instrument", "expiry", "index")
                                .allMatch(type -> counts.path(type).asInt() > 0));
    }

    /** Posts a cut's ticks through one node, retrying as a client does, and waits until the readers show the cut. */
    private void publish(int cut, NodeClient writer, NodeClient... readers) {
        MARKETS.forEach(market -> publish(market, cut, writer, readers));
    }

    private void publish(String market, int cut, NodeClient writer, NodeClient... readers) {
        String time = START.plusSeconds(cut).toString();
        String batch = ticks.stream()
                .filter(line -> line.contains("\"time\":\"" + time + "\"") && line.contains("\"" + market + "\""))
                .collect(Collectors.joining("\n", "", "\n{\"type\":\"clock\",\"time\":\"" + time + "\"}\n"));
        Eventually.until(
                "cut " + cut + " is stored; logs in " + folder,
                () -> writer.post(MarketId.parse(market), "cut-" + cut, batch, Duration.ofSeconds(10))
                        .filter(reply -> reply.statusCode() == 200)
                        .isPresent());
        for (NodeClient reader : readers) {
            for (String index : INDICES) {
                Eventually.until(
                        index + " has cut " + cut + "; logs in " + folder,
                        () -> reader.get("/v1/indices/" + market + "-" + index)
                                .filter(value -> value.get("time").asText().equals(time))
                                .isPresent());
            }
        }
    }

    private static void assertAllEqual(String report) {
        for (String market : MARKETS) {
            assertTrue(report.contains(market + ": " + INDICES.size() * (CUTS + 1) + " values equal"), report);
        }
    }

    private static void assertNoCutIsLost(String market, NodeClient node) {
        List<String> cuts = IntStream.rangeClosed(0, CUTS)
                .mapToObj(cut -> START.plusSeconds(cut) + " calculated")
                .toList();
        for (String index : INDICES) {
            assertEquals(
                    cuts,
                    node.history(market + "-" + index).stream()
                            .map(value -> value.get("time").asText() + " "
                                    + value.get("status").asText())
                            .toList(),
                    index);
        }
    }
}
