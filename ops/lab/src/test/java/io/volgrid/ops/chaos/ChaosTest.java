package io.volgrid.ops.chaos;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.Tick;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A short run of the fault test; and its checks, shown to fail on faults planted in that run's own evidence. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "partitions need more loopback addresses than 127.0.0.1")
class ChaosTest {
    private static ChaosRun.Outcome outcome;

    @BeforeAll
    static void run(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path logs) {
        List<Fault> faults = List.of(Fault.PAUSE, Fault.DATABASE_READ_ONLY, Fault.PARTITION);
        outcome = new ChaosRun(new ChaosRun.Plan(2, faults, 0, 50), logs, System.out::println).run();
    }

    @Test
    void nothingIsLostDoubledOrChangedOnEitherClock() {
        assertEquals(List.of(), outcome.violations());
        assertEquals(3, outcome.injected().size());
        for (MarketResults market : outcome.evidence()) {
            assertTrue(market.stored().ticks() > 1_000);
            // The markets start today, and on some dates so small a chain is too thin for BVX's delta cut.
            List<JsonNode> vxbt = market.history().get(market.market() + "-vxbt-30d");
            assertTrue(vxbt.stream().anyMatch(value -> value.path("raw").isNumber()));
        }
    }

    @Test
    void aLostTickIsFound() {
        MarketResults real = outcome.evidence().get(0);
        TickChecksums acknowledged = real.acknowledged().copy();
        acknowledged.add(new Tick.Spot(real.throughMillis(), "btc", 1));

        assertOnly(
                "ticks were acknowledged and",
                with(real, acknowledged, real.history(), real.seen()).violations(),
                1);
    }

    @Test
    void aDoubledCutIsFound() {
        assertOnly("twice", planted(values -> values.add(5, values.get(5))), 2);
    }

    @Test
    void aMissingCutIsFound() {
        assertOnly("lacks the cut", planted(values -> values.remove(5)), 2);
    }

    @Test
    void aValueOneBitOffItsReplayIsFound() {
        assertOnly("differs from its replay", planted(values -> values.replaceAll(ChaosTest::oneBitOff)), 1);
    }

    @Test
    void aValueThatChangedAfterAReaderSawItIsFound() {
        MarketResults real = outcome.evidence().get(1);
        List<JsonNode> seen = real.seen().stream().map(ChaosTest::oneBitOff).toList();

        assertOnly(
                "a reader saw",
                with(real, real.acknowledged(), real.history(), seen).violations(),
                5);
    }

    private static List<String> planted(Consumer<List<JsonNode>> fault) {
        MarketResults real = outcome.evidence().get(1);
        TreeMap<String, List<JsonNode>> history = new TreeMap<>(real.history());
        List<JsonNode> values = new ArrayList<>(history.firstEntry().getValue());
        fault.accept(values);
        history.put(history.firstKey(), values);
        return with(real, real.acknowledged(), history, List.of()).violations();
    }

    private static MarketResults with(
            MarketResults real, TickChecksums acknowledged, Map<String, List<JsonNode>> history, Collection<JsonNode> seen) {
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

    private static JsonNode oneBitOff(JsonNode value) {
        return value.<ObjectNode>deepCopy()
                .put("raw", Math.nextUp(value.path("raw").asDouble()));
    }

    private static void assertOnly(String phrase, List<String> violations, int count) {
        assertEquals(count, violations.size(), violations::toString);
        assertTrue(violations.get(0).contains(phrase), violations::toString);
    }
}
