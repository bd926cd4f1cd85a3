package io.volgrid.ops.serve;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueFactory;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Series;
import io.volgrid.node.logging.Logging;
import io.volgrid.ops.command.Folders;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a private node on simulated ticks, so that the JVM has loaded and compiled a market's whole path before the real
 * node is given shards. A cold node takes seconds over its first cuts, and every market would wait for it.
 */
final class WarmUp {
    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
    private static final MarketId MARKET = new MarketId("simwarmup", "btc");
    private static final long START_MILLIS =
            Instant.parse("2025-03-04T12:00:00Z").toEpochMilli();
    private static final int CUTS = 12;
    private static final int OPTIONS = 240;
    private static final long TIMEOUT_MILLIS = 20 * Millis.SECOND;

    /** Serialising every message warms the code that runs between nodes. */
    private static final String SETTINGS = """
            volgrid { port = 0, clock = ticks, store.checkpoint-cuts = 5 }
            akka.actor.serialize-messages = on
            akka.coordinated-shutdown.run-by-jvm-shutdown-hook = off
            """;

    private WarmUp() {}

    /** A failure is only logged: a cold node is slow at first, but correct. */
    static void run() {
        if (System.getProperties().stringPropertyNames().stream()
                .anyMatch(name -> name.matches("akka\\.(remote|cluster\\.seed).*"))) {
            LOG.info("no warm-up, since Akka's system properties would give its private node the real one's addresses");
            return;
        }
        long startNanos = System.nanoTime();
        try {
            Logging.quietly(WarmUp::runInTemporaryFolder);
            LOG.info("warmed up in {} ms", TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos));
        } catch (RuntimeException | LinkageError e) {
            LOG.warn("the warm-up failed, so this node joins without it", e);
        }
    }

    private static void runInTemporaryFolder() {
        Path folder;
        try {
            folder = Files.createTempDirectory("volgrid-warm-up-");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Config config = ConfigFactory.parseString(SETTINGS)
                .withValue("volgrid.data", ConfigValueFactory.fromAnyRef(folder.toString()));
        try (Node node = Node.start(NodeSetup.of(config, List.of()))) {
            publish(node);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            Folders.delete(folder);
        }
    }

    private static void publish(Node node) throws IOException {
        Simulator simulator = new Simulator(SimSpec.of(MARKET, 1, START_MILLIS).withOptions(OPTIONS));
        for (int cut = 0; cut < CUTS; cut++) {
            post(node, "cut-" + cut, simulator.step());
        }
        Grid grid = node.grid();
        long lastCutMillis = simulator.timeMillis() - Millis.SECOND;
        CompletableFuture<Series> published = new CompletableFuture<>();
        Consumer<Series> check = index -> {
            if (index.latest().timeMillis() >= lastCutMillis) {
                published.complete(index);
            }
        };
        grid.subscribe(check);
        grid.indices().forEach(check);
        // An explanation replays the log from a checkpoint, as a market's new owner does.
        published
                .thenCompose(index -> grid.explain(index, lastCutMillis))
                .orTimeout(TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .join();
    }

    private static void post(Node node, String key, List<Tick> ticks) throws IOException {
        URL url = URI.create("http://127.0.0.1:" + node.httpPort() + "/v1/markets/" + MARKET + "/ticks")
                .toURL();
        HttpURLConnection request = (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
        request.setReadTimeout((int) TIMEOUT_MILLIS);
        request.setRequestProperty("Idempotency-Key", key);
        request.setDoOutput(true);
        try (OutputStream body = request.getOutputStream()) {
            for (Tick tick : ticks) {
                body.write((TickLines.write(tick, null) + "\n").getBytes(StandardCharsets.UTF_8));
            }
        }
        try (InputStream reply = request.getInputStream()) {
            reply.readAllBytes();
        }
    }
}
