package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.audit.Verifier;
import io.volgrid.node.market.Requests;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.Location;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.ValueTable;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.RandomMarket;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests history, explain, verify, export, retention and fencing on a node's stored data. */
class StoredPastTest {
    private static final long START = Instant.parse("2025-03-04T12:00:00Z").toEpochMilli();
    private static final String SETTINGS = "volgrid { clock = ticks, store.checkpoint-cuts = 10 }\n";
    private static final MarketId MARKET = new MarketId("past", "x");
    private static final String INDEX = "past-x-bitvol-30d";

    private static TestNode node;
    private static Store store;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = new TestNode(data, SETTINGS);
        store = node.node.store();
        fill(node, MARKET);
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    /** Eight stretches of 15 s, with a silence in the middle and a checkpoint after each. */
    private static List<Tick> fill(TestNode target, MarketId market) {
        RandomMarket source = new RandomMarket(3, "x", START, Millis.DAY);
        List<Tick> all = new ArrayList<>(List.of(new Tick.Settings(START, MarketRules.defaults(market, 1_000))));
        all.addAll(source.opening(START));
        int sent = 0;
        for (int stretch = 0; stretch < 8; stretch++) {
            long from = START + stretch * 15_000 + (stretch < 4 ? 0 : 300_000);
            for (long time = from + 100; time <= from + 15_000; time += 100) {
                all.addAll(source.next(time, time));
            }
            all.add(new Tick.Clock(from + 15_000));
            target.store(market, all.subList(sent, all.size()));
            sent = all.size();
            Eventually.until(
                    "a checkpoint is taken",
                    () -> target.node.store().checkpoints().after(market, from).isPresent());
        }
        Eventually.until(
                "all is confirmed", () -> target.node.store().markets().confirmedMillis(market) == START + 420_000);
        return all;
    }

    @Test
    void rangesAndStepsEqualAFilterOverEveryCut() {
        List<IndexValue> all = node.history(INDEX, Long.MAX_VALUE);
        Series series = node.grid.index(INDEX).orElseThrow();
        Random random = new Random(1);
        assertEquals(421, all.size());
        for (int i = 0; i < 200; i++) {
            long from = START - 20_000 + random.nextInt(900) * 500;
            long to = from + random.nextInt(900) * 500;
            long step = new long[] {0, 1, 700, 1_000, 2_500, 7_000, 60_000}[i % 7];
            int limit = 1 + random.nextInt(300);
            TreeMap<Long, IndexValue> lastInStep = new TreeMap<>();
            all.stream()
                    .filter(value -> value.timeMillis() >= from)
                    .forEach(value -> lastInStep.put(Millis.ceil(value.timeMillis(), Math.max(1, step)), value));

            assertEquals(
                    lastInStep.headMap(Math.min(to, START + 420_000), true).values().stream()
                            .limit(limit)
                            .toList(),
                    node.grid
                            .history(series, from, to, step, limit)
                            .toCompletableFuture()
                            .join(),
                    "from " + from + " to " + to + " by " + step);
        }
    }

    @Test
    void everyPastValueIsExplainedByStrikesThatAddUpToItsTerms() {
        Set<IndexValue.Status> explained = new HashSet<>();
        for (Series series : node.grid.indices().stream()
                .filter(index -> index.market().equals(MARKET))
                .toList()) {
            for (IndexValue value : node.grid
                    .history(series, 0, Long.MAX_VALUE, 5_000, 40)
                    .toCompletableFuture()
                    .join()) {
                Explanation explanation = node.grid
                        .explain(series, value.timeMillis() + 999)
                        .toCompletableFuture()
                        .join();
                List<Explanation.Expiry> used = explanation.expiries().stream()
                        .filter(Explanation.Expiry::used)
                        .toList();

                assertEquals(value, explanation.value());
                assertEquals(
                        value.raw() == null ? List.of() : value.reading().terms(),
                        used.stream().map(Explanation.Expiry::term).toList());
                used.forEach(expiry -> assertEquals(
                        expiry.term().value(),
                        expiry.adjustment()
                                + expiry.strikes().stream()
                                        .mapToDouble(Explanation.Strike::contribution)
                                        .sum(),
                        1e-12));
                explained.add(value.status());
            }
        }
        assertEquals(Set.of(IndexValue.Status.values()), explained);
    }

    @Test
    void aSpanIsVerifiedFromTheCheckpointBeforeIt() {
        for (long from = START; from < START + 420_000; from += 7_000) {
            Verifier.Result result = Verifier.verify(store, MARKET, from, from + 9_000);

            assertEquals(Optional.empty(), result.difference());
            assertEquals(5 * Math.min(10, (START + 420_000 - from) / 1_000 + 1), result.values());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            UPDATE index_value SET raw = raw * (1 + 3e-16) WHERE # = 20000 | at 2025-03-04T12:00:20Z: stored calculated
            UPDATE index_value SET spot = 7 WHERE # = 20000 | at 2025-03-04T12:00:20Z: stored spot 7.0
            UPDATE index_value SET status = upper(reason) WHERE # = 95000 | at 2025-03-04T12:01:35Z is damaged
            UPDATE index_value SET until_ms = until_ms - 1000 WHERE # > 0 | at 2025-03-04T12:06:00Z: no value is stored
            UPDATE index_value SET time_ms = time_ms + 500 WHERE # = 20000 | at 2025-03-04T12:00:20Z: no value is stored
            DELETE FROM index_value WHERE # = 420000 | at 2025-03-04T12:07:00Z: no value is stored
            INSERT INTO index_value SELECT series, time_ms + 1000, until_ms, raw, spot, status, reason, detail FROM index_value WHERE # = 420000 | at 2025-03-04T12:07:01Z: a value is stored that the log does not give
            UPDATE market_checkpoint SET entry_offset = 0 | the checkpoint at
            DELETE FROM event_journal WHERE sequence_number = 4 | event 4 of past-x is missing
            """)
    void verifyNamesTheFirstDifference(String tampering, String expected, @TempDir Path copy) throws SQLException {
        store.database()
                .read(sql ->
                        sql.update("VACUUM INTO ?", copy.resolve("volgrid.db").toString()));
        try (Database database = Database.open(new Location.Folder(copy), Duration.ZERO)) {
            Store tampered = Store.on(database);
            long series = tampered.series().find(MARKET, INDEX).orElseThrow().key();
            database.write(sql -> sql.update(tampering.replace("#", "series = " + series + " AND time_ms - " + START)));

            String difference = Verifier.verify(tampered, MARKET, Millis.NEVER, Long.MAX_VALUE)
                    .difference()
                    .orElseThrow();

            assertTrue(difference.contains(expected), difference);
        }
    }

    @Test
    void valuesFromAnEventThatTheDatabaseHasLostAreDropped() {
        MarketId market = new MarketId("rolled", "x");
        node.store(market, List.of(new Tick.Spot(START, "x", 1)));
        SeriesTable.Key series = store.series()
                .register(
                        market,
                        "lost",
                        MarketRules.defaults(market, 1_000).indices().get(0));
        List<ValueTable.Row> rows =
                List.of(new ValueTable.Row(node.history(INDEX, START).get(0).named("lost"), 0, 0));
        long last = store.journal().lastSequence(market);

        assertEquals(List.of(), store.values().insert(List.of(new ValueTable.Insert(series, 1, last + 1, rows))));
        assertEquals(
                1,
                store.values()
                        .insert(List.of(new ValueTable.Insert(series, 1, last, rows)))
                        .size());
    }

    @Test
    void aReplacedOwnersValuesAreFencedOff() {
        MarketId market = new MarketId("fenced", "x");
        node.store(market, List.of(new Tick.Spot(START, "x", 1)));
        SeriesTable.Key series = store.series()
                .register(
                        market,
                        "mine",
                        MarketRules.defaults(market, 1_000).indices().get(0));
        List<ValueTable.Row> rows =
                List.of(new ValueTable.Row(node.history(INDEX, START).get(0).named("mine"), 0, 0));
        node.send(new Requests.Stop(market));
        node.store(market, List.of(new Tick.Spot(START, "x", 2)));

        assertEquals(List.of(), store.values().insert(List.of(new ValueTable.Insert(series, 1, 0, rows))));
        assertEquals(Optional.empty(), store.values().latest(series));
        assertEquals(
                1,
                store.values()
                        .insert(List.of(new ValueTable.Insert(series, 2, 0, rows)))
                        .size());
    }

    @Test
    void retentionCutsAtACheckpointAndKeepsEveryValue(@TempDir Path data) {
        List<Tick> ticks;
        try (TestNode trimming = new TestNode(data, SETTINGS.replace("10", "1") + "volgrid.retention = 30s")) {
            ticks = fill(trimming, MARKET);
            Eventually.until(
                    "old ticks are gone",
                    () -> trimming.node
                            .store()
                            .checkpoints()
                            .atOrBefore(MARKET, START + 300_000)
                            .isEmpty());
        }
        try (TestNode restarted = new TestNode(data, SETTINGS)) {
            List<Tick> more = List.of(new Tick.Spot(START + 421_000, "x", 100), new Tick.Clock(START + 425_000));
            restarted.store(MARKET, more);
            ticks.addAll(more);
            restarted.awaitPublished(MARKET, Long.MAX_VALUE);

            Map<String, List<IndexValue>> expected = TestNode.replay(MARKET, ticks);
            restarted.assertServes(expected, Long.MAX_VALUE);
            Verifier.Result result = restarted.verify(MARKET);
            long keptMillis = result.keptFromMillis().orElseThrow();
            assertEquals(Optional.empty(), result.difference());
            assertTrue(keptMillis > START + 300_000 && keptMillis <= START + 390_000, Millis.iso(keptMillis));
            assertEquals(5 * (START + 425_000 - keptMillis) / 1_000, result.values());
            assertEquals(
                    expected.get(INDEX).stream()
                            .filter(value -> value.timeMillis() > keptMillis)
                            .toList(),
                    TestNode.replay(MARKET, restarted.export(MARKET)).get(INDEX));
            CompletableFuture<Explanation> gone = restarted
                    .grid
                    .explain(restarted.grid.index(INDEX).orElseThrow(), START + 5_000)
                    .toCompletableFuture();
            assertEquals(
                    Refusal.Kind.NOT_FOUND,
                    Refusal.from(assertThrows(CompletionException.class, gone::join))
                            .kind());
        }
    }
}
