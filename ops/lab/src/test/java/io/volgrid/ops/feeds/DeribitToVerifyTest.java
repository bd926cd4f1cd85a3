package io.volgrid.ops.feeds;

import static io.volgrid.ops.feeds.RecordingPort.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.Feeds;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.feed.Feed;
import io.volgrid.ops.cli.Volgrid;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.harness.FakeDeribit;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A simulated market, served in Deribit's protocol with faults, through the connector and a real node. */
class DeribitToVerifyTest {
    private static final MarketId MARKET = MarketId.parse("deribit-btc");
    private static final long START = Instant.parse("2026-01-05T12:00:00Z").toEpochMilli();
    private static final int SECONDS = 40;

    @Test
    void valuesMatchTheKnownVolatilityAndVerifyConfirmsThem(@TempDir Path data) {
        Simulator simulator = new Simulator(SimSpec.of(MARKET, 5, START).withOptions(500));
        Map<Long, Double> trueVolatilities = new HashMap<>();
        Config config = ConfigFactory.parseMap(Map.of("volgrid.port", 0, "volgrid.data", data.toString()))
                .withFallback(ConfigFactory.parseString(DeribitConnectorTest.QUICK));
        List<IndexValue> values;

        try (FakeDeribit venue = new FakeDeribit()) {
            simulator.step(venue::publish);
            List<Feed> feeds = List.of(Feeds.parse(venue.option(), config));
            try (Node node = Node.start(new NodeSetup(
                    config, market -> MarketRules.defaults(market, Millis.SECOND), market -> false, feeds))) {
                Grid grid = node.grid();
                awaitFeed(grid, Tick.Feed.State.LIVE);
                for (int second = 0; second <= SECONDS; second++) {
                    trueVolatilities.put(simulator.timeMillis(), simulator.trueVolatility(30 * Millis.DAY));
                    if (second == 10 || second == 25) {
                        startOutage(venue, grid);
                    } else if (second == 15 || second == 30) {
                        venue.interceptor = request -> false;
                        awaitFeed(grid, Tick.Feed.State.LIVE);
                    } else if (second == 33 || second == 36) {
                        venue.stateOfAll(second == 33 ? "halted" : "open");
                    }
                    step(simulator, venue, second == 3 || second == 18);
                    // Wait until each gap is detected, so that the next disconnect cannot hide it.
                    int gaps = second < 3 ? 0 : second < 18 ? 1 : 2;
                    await(() -> venue.requests("public/unsubscribe").size() >= gaps);
                }
                long end = START + SECONDS * Millis.SECOND;
                await(() -> grid.index("btc-vxbt-30d")
                        .filter(index -> index.latest().timeMillis() >= end)
                        .isPresent());
                values = grid.history(grid.index("btc-vxbt-30d").orElseThrow(), START, end, 0, 100)
                        .toCompletableFuture()
                        .join();
                assertEquals(2, grid.meters().get("volgrid.feed.gaps").counter().count());
            }
        }

        assertEquals(SECONDS + 1, values.size());
        for (IndexValue value : values) {
            long second = (value.timeMillis() - START) / Millis.SECOND;
            if ((second >= 10 && second < 15) || (second >= 25 && second < 30) || (second >= 33 && second < 36)) {
                assertEquals(Reason.FEED_DOWN, value.reason(), value::toString);
            } else {
                assertEquals(IndexValue.Status.CALCULATED, value.status(), value::toString);
                // Tolerance of 1 point in 50: with 25 strikes per expiry, the index is about half a point high.
                assertEquals(trueVolatilities.get(value.timeMillis()), value.raw(), 1);
            }
        }
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        int status = Volgrid.run(InputStream.nullInputStream(), output, output, "verify", "--data", data.toString());
        assertEquals(Console.DONE, status, () -> output.toString(StandardCharsets.UTF_8));
        assertTrue(output.toString(StandardCharsets.UTF_8).contains(MARKET.toString()));
    }

    private static void step(Simulator simulator, FakeDeribit venue, boolean losesAChange) {
        List<Tick> ticks = simulator.step();
        if (losesAChange) {
            Tick first = ticks.stream()
                    .filter(Tick.Book.class::isInstance)
                    .findFirst()
                    .orElseThrow();
            venue.loseChange(((Tick.Book) first).instrument());
        }
        ticks.forEach(venue::publish);
    }

    private static void startOutage(FakeDeribit venue, Grid grid) {
        venue.interceptor = request -> {
            request.client().close();
            return true;
        };
        venue.latest().close();
        await(() -> feedOf(grid).filter(state -> state != Tick.Feed.State.LIVE).isPresent());
    }

    private static void awaitFeed(Grid grid, Tick.Feed.State state) {
        await(() -> feedOf(grid).equals(Optional.of(state)));
    }

    private static Optional<Tick.Feed.State> feedOf(Grid grid) {
        return grid.status(MARKET)
                .handle((status, failure) -> Optional.ofNullable(status)
                        .filter(known -> known.spot() > 0)
                        .map(MarketStatus::feed))
                .toCompletableFuture()
                .join();
    }
}
