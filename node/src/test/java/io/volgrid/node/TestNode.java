package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.audit.Exporter;
import io.volgrid.node.audit.Verifier;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.logging.Logging;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.testing.Eventually;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/** An in-process node that serialises every message, as if each crossed between nodes, and can be made to lose some. */
final class TestNode implements AutoCloseable {
    private static final String SETTINGS = """
            volgrid.port = 0
            volgrid.cuts.redeliver-after = 40ms
            akka.actor.serialize-messages = on
            akka.coordinated-shutdown.run-by-jvm-shutdown-hook = off
            """;

    private static final HttpClient HTTP =
            HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

    final Node node;
    final Grid grid;
    volatile BiConsumer<ClusterMessage.Addressed, EntitySender> channel = (message, post) -> post.send(message);
    private volatile EntitySender direct;

    TestNode(Path data, String settings, Feed... feeds) {
        Config config = ConfigFactory.parseString(settings)
                .withFallback(ConfigFactory.parseString(SETTINGS))
                .withFallback(ConfigFactory.parseMap(Map.of("volgrid.data", data.toString())));
        Logging.configure(new NodeSettings(config).root());
        node = Node.start(NodeSetup.of(config, List.of(feeds)), post -> {
            direct = post;
            return message -> channel.accept(message, post);
        });
        grid = node.grid();
    }

    void send(ClusterMessage.Addressed message) {
        direct.send(message);
    }

    /** One attempt. */
    Grid.Receipt append(MarketId market, Grid.Batch batch) {
        try {
            return grid.append(market, batch).toCompletableFuture().join();
        } catch (CompletionException e) {
            throw Refusal.from(e);
        }
    }

    Grid.Receipt append(MarketId market, Tick... ticks) {
        return append(market, new Grid.Batch(List.of(ticks), null, "", List.of()));
    }

    /** Retries under one key until the batch is stored, as a client does. */
    void store(MarketId market, List<Tick> ticks) {
        Grid.Batch batch = new Grid.Batch(List.copyOf(ticks), UUID.randomUUID().toString(), "", List.of());
        Eventually.until("a batch is stored", () -> {
            try {
                grid.append(market, batch).toCompletableFuture().get(1, TimeUnit.SECONDS);
                return true;
            } catch (ExecutionException e) {
                assertTrue(Refusal.from(e).isRetryable(), e::toString);
                return false;
            }
        });
    }

    HttpResponse<String> get(String path) {
        URI address = URI.create("http://127.0.0.1:" + node.httpPort() + path);
        return HTTP.sendAsync(HttpRequest.newBuilder(address).build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    void execute(String command) {
        node.store().database().write(sql -> sql.update(command));
    }

    MarketStatus status(MarketId market) {
        return grid.status(market).toCompletableFuture().join();
    }

    void awaitPublished(MarketId market, long throughMillis) {
        Eventually.until(market + " has published", () -> {
            MarketStatus status = status(market);
            return status.publishedMillis() >= Math.min(throughMillis, status.closedMillis());
        });
    }

    List<IndexValue> history(String index, long toMillis) {
        Series series = grid.index(index).orElseThrow();
        return grid.history(series, Long.MIN_VALUE, toMillis, 0, 1_000_000)
                .toCompletableFuture()
                .join();
    }

    List<Tick> export(MarketId market) {
        List<Tick> ticks = new ArrayList<>();
        Exporter.export(node.store(), market, ticks::add);
        return ticks;
    }

    Verifier.Result verify(MarketId market) {
        return Verifier.verify(node.store(), market, Millis.NEVER, Long.MAX_VALUE);
    }

    /** What the single-threaded engine gives for ticks that start with their settings: each index's values. */
    static Map<String, List<IndexValue>> replay(MarketId market, List<Tick> ticks) {
        MarketEngine engine = new MarketEngine(market, Checkpoint.before(ticks.get(0)));
        Map<String, List<IndexValue>> values = new TreeMap<>();
        for (Tick tick : ticks) {
            engine.advance(
                    tick,
                    value -> value.eachCut()
                            .forEach(values.computeIfAbsent(value.index(), id -> new ArrayList<>())::add));
        }
        return values;
    }

    /** Record equality compares doubles bit for bit. */
    void assertServes(Map<String, List<IndexValue>> expected, long toMillis) {
        assertFalse(expected.isEmpty());
        expected.forEach((index, values) -> assertIterableEquals(
                values.stream().filter(value -> value.timeMillis() <= toMillis).toList(),
                history(index, toMillis),
                index));
    }

    @Override
    public void close() {
        node.close();
    }
}
