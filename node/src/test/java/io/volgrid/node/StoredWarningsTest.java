package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.quality.CheckedCalculator;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.market.Requests;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.ValueTable;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.stored.ValueCodec;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.RandomMarket;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Warnings, frozen books and dVIX's samples must survive the entities, the database and takeovers, and verify. */
class StoredWarningsTest {
    private static final long START = Instant.parse("2025-03-04T20:00:00Z").toEpochMilli();

    private static TestNode node;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = new TestNode(data, "volgrid { clock = ticks, store.checkpoint-cuts = 3 }");
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void verifyNoticesAWarningThatWasRemoved() {
        MarketId market = new MarketId("warned", "x");
        List<Tick> ticks = opening(market, MarketRules.defaults(market, 1_000));
        ticks.add(new Tick.Quote(START, "O2/100.0 CALL", 0.05, 0.04));
        ticks.add(new Tick.Clock(START + 2_000));
        node.store(market, ticks);
        awaitConfirmed(market, START + 2_000);
        Store store = node.node.store();
        SeriesTable.Key series =
                store.series().find(market, "warned-x-vxbt-30d").orElseThrow();
        ValueTable.Row row = store.values().latest(series).orElseThrow();
        IndexValue value = row.value();

        assertEquals("O2/100.0 CALL", value.warnings().get(0).instrument());
        assertEquals(Optional.empty(), node.verify(market).difference());

        byte[] detail = ValueCodec.detail(value.withWarnings(List.of()), CheckedCalculator.RULES_REVISION);
        store.database()
                .write(sql -> sql.update(
                        "UPDATE index_value SET detail = ? WHERE series = ? AND time_ms = ?",
                        detail,
                        series.key(),
                        value.timeMillis()));
        assertEquals(CheckedCalculator.RULES_REVISION, row.rulesRevision());
        String difference = node.verify(market).difference().orElseThrow();
        assertTrue(difference.contains("stored the warnings []") && difference.contains("bad-quote"), difference);
    }

    @Test
    void samplesBetweenCutsAndFrozenBooksOutlastTakeovers() {
        MarketId market = new MarketId("slow", "x");
        List<IndexSpec> indices = List.of(
                new IndexSpec(null, "dvix", 2, 7, Millis.HOUR, Parameters.NONE),
                new IndexSpec(null, "vxbt", 2, 30, 2 * Millis.HOUR, Parameters.NONE));
        MarketSettings settings = MarketRules.complete(
                market,
                new MarketSettings(indices, MarketRules.defaults(market, 1_000).parameters()));
        RandomMarket source = new RandomMarket(5, "x", START, Millis.DAY);
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Settings(START, settings)));
        int sent = 0;
        for (int step = 0; step < 60; step++) {
            long time = START + step * 7 * Millis.MINUTE;
            boolean frozen = step > 20 && step < 30;
            ticks.addAll(frozen ? List.of(new Tick.Spot(time, "x", 100 + step)) : source.opening(time));
            ticks.add(new Tick.Forward(time, "x", START + 4 * Millis.DAY, 100 + step % 5 * 0.2));
            if (step % 6 == 5) {
                node.store(market, ticks.subList(sent, ticks.size()));
                sent = ticks.size();
                node.awaitPublished(market, Long.MAX_VALUE);
                node.send(new Requests.Stop(market));
            }
        }
        ticks.add(new Tick.Clock(START + 7 * Millis.HOUR));
        node.store(market, ticks.subList(sent, ticks.size()));
        awaitConfirmed(market, START + 7 * Millis.HOUR);

        Map<String, List<IndexValue>> expected = TestNode.replay(market, ticks);
        node.assertServes(expected, Long.MAX_VALUE);
        assertEquals(expected, TestNode.replay(market, node.export(market)));
        assertEquals(Optional.empty(), node.verify(market).difference());
        List<IndexValue> hourly = expected.get("slow-x-dvix-7d");
        assertEquals(Reason.BOOKS_FROZEN, hourly.get(3).reason());
        assertEquals(IndexValue.Status.CALCULATED, hourly.get(6).status());

        ticks.set(
                0,
                new Tick.Settings(
                        START,
                        new MarketSettings(
                                List.of(settings.indices().get(0).every(5 * Millis.MINUTE)), settings.parameters())));
        List<IndexValue> everyFiveMinutes = TestNode.replay(market, ticks).get("slow-x-dvix-7d");
        assertEquals(everyFiveMinutes.get(12).raw(), hourly.get(1).raw());
    }

    @Test
    void aMethodsExceptionIsCounted() {
        MarketId market = new MarketId("throws", "x");
        // dVIX's memory is the day and two more numbers. It throws if only the day is there.
        SortedMap<String, List<Double>> truncatedMemory =
                new TreeMap<>(Map.of("throws-x-dvix-7d/dvix/2", List.of((double) (START / Millis.DAY))));
        node.channel = (message, sender) -> sender.send(
                message instanceof ToExpiry.Task task && task.stamp().market().equals(market)
                        ? new ToExpiry.Task(
                                task.stamp(),
                                task.previousMillis(),
                                task.cut(),
                                truncatedMemory,
                                task.seeds(),
                                task.reports())
                        : message);
        List<Tick> ticks = opening(market, MarketRules.defaults(market, 1_000));
        ticks.add(new Tick.Clock(START));

        node.store(market, ticks);
        node.awaitPublished(market, START);

        assertEquals(
                Reason.CALCULATION_FAILED,
                node.history("throws-x-dvix-7d", START).get(0).reason());
        assertFalse(node.history("throws-x-vxbt-30d", START).get(0).raw().isNaN());
        assertTrue(node.grid
                        .meters()
                        .get("volgrid.calculation.failures")
                        .tag("index", "throws-x-dvix-7d")
                        .counter()
                        .count()
                > 0);
    }

    private static List<Tick> opening(MarketId market, MarketSettings settings) {
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Settings(START, settings)));
        ticks.addAll(new RandomMarket(5, market.asset(), START, Millis.DAY).opening(START));
        return ticks;
    }

    private static void awaitConfirmed(MarketId market, long cutMillis) {
        Eventually.until("all is confirmed", () -> node.node.store().markets().confirmedMillis(market) >= cutMillis);
    }
}
