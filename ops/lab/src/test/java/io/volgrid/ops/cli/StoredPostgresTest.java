package io.volgrid.ops.cli;

import static io.volgrid.ops.cli.Ran.volgrid;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Opens a PostgreSQL dump in each released stored format. Never regenerate the dumps. They hold stub asks, a level of
 * size 0, frozen books, a single expiry, an hourly dVIX and a composite, up to {@link #END}.
 */
class StoredPostgresTest {
    private static final Path FIXTURES =
            Path.of(System.getProperty("volgrid.projectRoot", ".."), "node/src/test/resources/stored");
    private static final String END = "2026-01-02T09:00:00Z";
    private static final String LATER = "2026-01-02T09:05:00Z";

    @ParameterizedTest
    @ValueSource(strings = "format-1.sql.gz")
    void aReleasedDumpVerifiesIsServedAndAcceptsNewTicks(String fixture, @TempDir Path folder) throws IOException {
        try (Postgres postgres = Postgres.start();
                InputStream dump = new GZIPInputStream(Files.newInputStream(FIXTURES.resolve(fixture)))) {
            String database = postgres.newDatabase();
            Postgres.execute(database, new String(dump.readAllBytes(), StandardCharsets.UTF_8));
            assertVerifies(
                    database, "sim-btc: 189 values equal", "sim-eth: 185 values equal", "majors: 37 values equal");

            int port = Scratch.freePort();
            NodeClient node = NodeClient.onPort(port);
            List<String> serve = List.of(
                    "serve",
                    "--clock=ticks",
                    "--port=" + port,
                    "--cluster-port=" + Scratch.freePort(),
                    "--db",
                    database);
            try (NodeProcess process =
                    NodeProcess.start(NodeProcess.LIGHT_JVM, Map.of(), folder.resolve("node.log"), serve)) {
                Eventually.until("the node is ready", node::isReady);
                String ticks = """
                        {"type":"spot","time":"@","asset":"btc","price":50000}
                        {"type":"clock","time":"@"}
                        """.replace("@", LATER);
                Eventually.until(
                        "a batch is stored",
                        () -> node.post(MarketId.parse("sim-btc"), "later", ticks, Duration.ofSeconds(30))
                                .filter(reply -> reply.statusCode() == 200)
                                .isPresent());
                assertServesItsExport(database, node);
                assertTrue(process.isAlive());
            }
            assertVerifies(database, "sim-eth: 185 values equal");
        }
    }

    private static void assertServesItsExport(String database, NodeClient node) {
        String export = volgrid("export", "--db", database, "sim-btc").done().out();
        Ran replay = Ran.withInput(export, "replay", "-", "--format=json").done();
        assertEquals(6, replay.indices().size());
        for (String name : replay.indices()) {
            // A replay of a single venue leaves the venue out of the index ids.
            String index = name.startsWith("btc-") ? "sim-" + name : name;
            List<JsonNode> expected = replay.json(name);
            for (JsonNode value : expected) {
                ((ObjectNode) value).put("index", index);
                if (value.path("time").asText().compareTo(END) <= 0) {
                    ((ObjectNode) value).putArray("warnings");
                }
            }
            Eventually.until(index + " is published", () -> node.history(index).size() >= expected.size());
            assertIterableEquals(expected, node.history(index), index);
        }
        // Spot has jumped but the books have not moved. The market keeps its stored rules, and now gets warnings too.
        JsonNode latest = node.get("/v1/indices/sim-btc-bitvol-30d").orElseThrow();
        assertEquals(LATER, latest.get("time").asText());
        assertEquals("calculated", latest.get("status").asText());
        assertFalse(latest.get("warnings").isEmpty());
    }

    private static void assertVerifies(String database, String... lines) {
        String report = volgrid("verify", "--db", database).done().out();
        for (String line : lines) {
            assertTrue(report.contains(line), report);
        }
    }
}
