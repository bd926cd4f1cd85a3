package io.volgrid.ops.feeds;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.ops.cli.Volgrid;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.harness.FakeDeribit;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.ops.harness.Timing;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.testing.Eventually;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A real {@code serve} process on the wall clock is killed, and started again on the same data. */
class CrashThroughServeTest {
    private static final long OUTAGE_MILLIS = 3 * Millis.SECOND;
    private static final String SETTINGS = """
            volgrid.markets.default.republish = 1s
            volgrid.feeds.deribit { assets = [btc], listing-spacing = 1ms, subscribe-spacing = 1ms }
            """;

    private final int port = Scratch.freePort();
    private final NodeClient client = NodeClient.onPort(port);

    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource({"deribit, btc-bitvol-30d", "sim, sim-btc-bitvol-30d"})
    void noMissedCutIsCalculated(String feedName, String index) throws IOException {
        Files.writeString(folder.resolve("volgrid.conf"), SETTINGS);
        List<JsonNode> missed;

        try (FakeDeribit venue = new FakeDeribit()) {
            long nowMillis = Millis.floor(System.currentTimeMillis(), Millis.SECOND);
            new Simulator(SimSpec.of(MarketId.parse("deribit-btc"), 5, nowMillis)
                            .withOptions(500))
                    .step(venue::publish);
            String feed = feedName.equals("deribit") ? venue.option() : feedName;
            try (NodeProcess first = serve(feed)) {
                awaitCalculatedAfter(index, nowMillis);
                first.kill();
            }
            long killedMillis = System.currentTimeMillis();
            Timing.pauseMillis(OUTAGE_MILLIS);
            long restartedMillis = System.currentTimeMillis();
            try (NodeProcess second = serve(feed)) {
                awaitCalculatedAfter(index, restartedMillis);
                missed = client.history(index).stream()
                        .filter(value -> millis(value) > killedMillis && millis(value) <= restartedMillis)
                        .toList();
                second.kill();
            }
        }

        assertTrue(missed.size() >= OUTAGE_MILLIS / Millis.SECOND, missed::toString);
        for (JsonNode value : missed) {
            assertNotEquals("calculated", value.path("status").asText(), value::toString);
            assertEquals("feed-down", value.path("reason").asText(), value::toString);
        }
        assertEquals("unavailable", missed.get(missed.size() - 1).path("status").asText());
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        int status = Volgrid.run(InputStream.nullInputStream(), output, output, "verify", "--data", path("data"));
        assertEquals(Console.DONE, status, () -> output.toString(StandardCharsets.UTF_8));
    }

    private NodeProcess serve(String feed) {
        return NodeProcess.start(
                NodeProcess.LIGHT_JVM,
                Map.of("VOLGRID_PORT", Integer.toString(port)),
                folder.resolve("serve.log"),
                List.of("serve", "--data", path("data"), "--config", path("volgrid.conf"), "--feed", feed));
    }

    private void awaitCalculatedAfter(String index, long timeMillis) {
        Eventually.until(
                index + " is calculated",
                () -> client.get("/v1/indices/" + index)
                        .filter(value -> value.path("status").asText().equals("calculated"))
                        .filter(value -> millis(value) > timeMillis)
                        .isPresent());
    }

    private String path(String name) {
        return folder.resolve(name).toString();
    }

    private static long millis(JsonNode value) {
        return Instant.parse(value.path("time").asText()).toEpochMilli();
    }
}
