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

/** An in-process node and its HTTP client. It serialises every message, as between nodes, and a test can drop some. */
public final class TestNode implements AutoCloseable {
    private static final String SETTINGS = """
            volgrid.port = 0
            volgrid.cuts.redeliver-after = 40ms
            akka.actor.serialize-messages = on
            akka.coordinated-shutdown.run-by-jvm-shutdown-hook = off
            """;

    public final Node node;
    public final Grid grid;
    public final ApiClient http;

    /** Carries every message between entities. A test replaces it to drop, delay or repeat messages. */
    volatile BiConsumer<ClusterMessage.Addressed, EntitySender> channel = (message, sender) -> sender.send(message);

    private volatile EntitySender direct;

    public TestNode(Path data, String settings, Feed... feeds) {
        Config config = ConfigFactory.parseString(settings)
                .withFallback(ConfigFactory.parseString(SETTINGS))
                .withFallback(ConfigFactory.parseMap(Map.of("volgrid.data", data.toString())));
        Logging.configure(new NodeSettings(config).root());
        node = Node.start(NodeSetup.of(config, List.of(feeds)), () -> {}, sender -> {
            direct = sender;
            return message -> channel.accept(message, sender);
        });
        grid = node.grid();
        http = new ApiClient(node.httpPort());
    }

    /** Starts a node on the ticks clock, by default with one-second cuts, and waits until it is ready. */
    public static TestNode onTicksClock(Path data, String settings) {
        TestNode started = new TestNode(data, "volgrid { clock = ticks, every = 1s }\n" + settings);
        Eventually.until(
                "the node is ready", () -> started.http.get("/health/ready").status() == 200);
        return started;
    }

    /** Sends a message past {@link #channel}. */
    void send(ClusterMessage.Addressed message) {
        direct.send(message);
    }

    /** Appends once, without retrying. */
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

    /** Each index's values from the single-threaded engine. The first tick must be the market's settings. */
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

    /** Asserts that the stored histories equal the expected ones. Record equality compares doubles bit for bit. */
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
