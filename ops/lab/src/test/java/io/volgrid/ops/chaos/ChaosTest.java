package io.volgrid.ops.chaos;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.Tick;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A short run of the fault test. Its results are then corrupted in several ways, to show that each check can fail. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "partitions need more loopback addresses than 127.0.0.1")
class ChaosTest {
    private static ChaosRun.Outcome outcome;
    private static Path folder;

    @BeforeAll
    static void run(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path logs) {
        folder = logs;
        // This seed makes the partition long enough for a node to be downed, and so to rejoin.
        outcome = new ChaosRun(new ChaosRun.Plan(2, List.of(Fault.PARTITION), 0, 50), logs, System.out::println).run();
    }

    @Test
    void nothingIsLostDoubledOrChangedOnEitherClock() {
        assertEquals(List.of(), outcome.violations());
        assertEquals(1, outcome.injected().size());
        for (MarketResults market : outcome.markets()) {
            assertTrue(market.stored().ticks() > (market.acknowledged() == null ? 100 : 1_000));
        }
    }

    @Test
    void everyMarketCalculatesItsIndices() {
        assertEquals(6, outcome.markets().size());
        for (MarketResults market : outcome.markets()) {
            assertEquals(
                    ChaosMarkets.indicesOf(market.market()).size(),
                    market.history().size());
            market.history()
                    .forEach((index, values) -> assertTrue(values.stream().anyMatch(ChaosTest::isCalculated), index));
        }
    }

    /** A node only logs a failed warm-up, so nothing else would show one. */
    @Test
    void aNodeThatRejoinsWarmsUp() throws IOException {
        StringBuilder logs = new StringBuilder();
        for (int node = 1; node <= ChaosCluster.SIZE; node++) {
            logs.append(Files.readString(folder.resolve("node" + node + ".log")));
        }
        assertTrue(logs.indexOf("warmed up in") >= 0);
        assertEquals(-1, logs.indexOf("warm-up failed"));
    }

    @Test
    void aLostTickIsFound() {
        MarketResults real = outcome.markets().get(0);
        TickChecksums acknowledged = new TickChecksums();
        acknowledged.byTime.putAll(real.acknowledged().byTime);
        acknowledged.add(new Tick.Spot(real.throughMillis(), "btc", 1));

        assertOnly(
                "ticks were acknowledged and",
                copyWith(real, acknowledged, real.history(), real.seen()).violations(),
                1);
    }

    @Test
    void aDoubledTradeIsFound() {
        TickChecksums stored = new TickChecksums();
        Tick trade = new Tick.Trade(1, "BTC-27DEC30-100000-C", 0.4, 1, "7", false, false);
        stored.add(trade);
        assertEquals(Optional.empty(), stored.doubledTrade());
        stored.add(trade);
        assertEquals(Optional.of("7"), stored.doubledTrade());
    }

    @Test
    void aDoubledCutIsFound() {
        assertOnly("twice", violationsAfter(values -> values.add(5, values.get(5))), 2);
    }

    @Test
    void aMissingCutIsFound() {
        assertOnly("lacks the cut", violationsAfter(values -> values.remove(5)), 2);
    }

    @Test
    void aValueOneBitOffItsReplayIsFound() {
        assertOnly("differs from its replay", violationsAfter(values -> values.replaceAll(ChaosTest::oneBitOff)), 1);
    }

    @Test
    void aValueThatChangedAfterItWasPolledIsFound() {
        MarketResults real = outcome.markets().get(1);
        List<JsonNode> seen = real.seen().stream().map(ChaosTest::oneBitOff).toList();

        assertOnly(
                "a reader saw",
                copyWith(real, real.acknowledged(), real.history(), seen).violations(),
                5);
    }

    private static List<String> violationsAfter(Consumer<List<JsonNode>> corruption) {
        MarketResults real = outcome.markets().get(1);
        TreeMap<String, List<JsonNode>> history = new TreeMap<>(real.history());
        List<JsonNode> values = new ArrayList<>(history.firstEntry().getValue());
        corruption.accept(values);
        history.put(history.firstKey(), values);
        return copyWith(real, real.acknowledged(), history, List.of()).violations();
    }

    private static MarketResults copyWith(
            MarketResults real,
            TickChecksums acknowledged,
            Map<String, List<JsonNode>> history,
            Collection<JsonNode> seen) {
        return new MarketResults(
                real.market(),
                real.intervalMillis(),
                real.throughMillis(),
                acknowledged,
                real.stored(),
                history,
                real.replayed(),
                seen);
    }

    private static boolean isCalculated(JsonNode value) {
        return value.path("status").asText().equals("calculated")
                && value.path("raw").isNumber();
    }

    private static JsonNode oneBitOff(JsonNode value) {
        return value.<ObjectNode>deepCopy()
                .put("raw", Math.nextUp(value.path("raw").asDouble()));
    }

    private static void assertOnly(String phrase, List<String> violations, int count) {
        assertEquals(count, violations.size(), violations::toString);
        assertTrue(violations.get(0).contains(phrase), violations::toString);
    }
}
