package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.RandomMarket;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The embedded database rejects one kind of write, as a full disk would, and later accepts it again. */
class FailedWritesTest {
    private static final long START = Instant.parse("2025-03-04T12:00:00Z").toEpochMilli();
    private static final MarketId MARKET = new MarketId("full", "x");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "INSERT ON index_value",
                "INSERT ON index_series",
                "INSERT ON market_checkpoint",
                "UPDATE ON market",
                "INSERT ON event_journal"
            })
    void theNodeWarnsOnceAndIsUnreadyUntilTheWriteSucceeds(String write, @TempDir Path data) {
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Settings(START, MarketRules.defaults(MARKET, 1_000))));
        ticks.addAll(new RandomMarket(3, "x", START, Millis.DAY).opening(START));
        ticks.add(new Tick.Clock(START + 3_000));
        try (CapturedLog log = new CapturedLog();
                TestNode node = new TestNode(data, "volgrid { clock = ticks, store.checkpoint-cuts = 1 }")) {
            node.execute("CREATE TRIGGER refuse BEFORE " + write + " BEGIN SELECT RAISE(ABORT, 'disk is full'); END");
            CompletableFuture<Void> stored = CompletableFuture.runAsync(() -> node.store(MARKET, ticks));

            Eventually.until("it is unready", () -> node.grid.notReadyBecause().isPresent());
            ApiClient.Reply probe = node.http.get("/health/ready");
            assertEquals(503, probe.status());
            assertTrue(probe.text().contains("disk is full"), probe.text());

            node.execute("DROP TRIGGER refuse");
            stored.join();
            node.awaitPublished(MARKET, Long.MAX_VALUE);
            Eventually.until("it is ready", () -> node.http.get("/health/ready").status() == 200);
            node.assertServes(TestNode.replay(MARKET, ticks), Long.MAX_VALUE);
            assertEquals(
                    1,
                    log.containing("WARN cannot store").size(),
                    log.containing("").toString());
        }
    }
}
