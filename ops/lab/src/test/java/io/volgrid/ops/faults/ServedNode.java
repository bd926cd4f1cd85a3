package io.volgrid.ops.faults;

import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.Feeds;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.logging.Logging;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.protocol.text.TickLines;
import io.volgrid.testing.Eventually;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;

/** A node in this process, used over HTTP as a client uses it. */
final class ServedNode implements AutoCloseable {
    static final MarketId MARKET = MarketId.parse("sim-btc");
    static final String INDEX = "sim-btc-vxbt-30d";
    static final long START_MILLIS = Instant.parse("2025-03-04T12:00:00Z").toEpochMilli();
    static final Duration TIMEOUT = Duration.ofSeconds(25);

    final Node node;
    final NodeClient client;

    ServedNode(String settings, String... feeds) {
        Config config = ConfigFactory.parseString(
                "volgrid.port = 0\nakka.coordinated-shutdown.run-by-jvm-shutdown-hook = off\n" + settings);
        Config root = new NodeSettings(config).root();
        Logging.configure(root);
        node = Node.start(NodeSetup.of(config, Feeds.parseAll(List.of(feeds), root)));
        client = NodeClient.onPort(node.httpPort());
        Eventually.until("the node is ready", client::isReady);
    }

    static ServedNode on(String database, String settings, String... feeds) {
        return new ServedNode("volgrid.db = \"" + database + "\"\n" + settings, feeds);
    }

    static String lines(List<Tick> ticks) {
        return ticks.stream().map(tick -> TickLines.write(tick, null) + "\n").collect(Collectors.joining());
    }

    static List<Tick> opening(long timeMillis) {
        return new Simulator(SimSpec.of(MARKET, 1, timeMillis).withOptions(240)).step();
    }

    /** Posts once, under a new key. */
    HttpResponse<String> post(MarketId market, List<Tick> ticks) {
        return client.post(market, UUID.randomUUID().toString(), lines(ticks), TIMEOUT)
                .orElseThrow();
    }

    /** Retries under one key until the batch is stored. */
    void store(List<Tick> ticks) {
        String key = UUID.randomUUID().toString();
        Eventually.until(
                "a batch is stored",
                () -> client.post(MARKET, key, lines(ticks), TIMEOUT)
                                .orElseThrow()
                                .statusCode()
                        == 200);
    }

    /** On the ticks clock, closes the cuts up to the time and waits for their values. */
    void publishThrough(long timeMillis) {
        store(List.of(new Tick.Clock(timeMillis)));
        awaitCut(timeMillis);
    }

    void awaitCut(long timeMillis) {
        Eventually.until(
                "the cut is published",
                () -> millis(client.get("/v1/markets/" + MARKET).orElseThrow(), "published_through") >= timeMillis);
    }

    HttpResponse<String> fetch(String path) {
        return client.fetch(path, TIMEOUT).orElseThrow();
    }

    /** Waits until the node has stopped by itself, and asserts that {@code serve} would exit with status 1. */
    void awaitDowned() {
        Eventually.until(
                "the node stops",
                () -> node.system().getWhenTerminated().toCompletableFuture().isDone());
        assertFalse(node.awaitTermination());
    }

    static long millis(JsonNode row, String field) {
        return Instant.parse(row.path(field).asText()).toEpochMilli();
    }

    @Override
    public void close() {
        node.close();
    }
}
