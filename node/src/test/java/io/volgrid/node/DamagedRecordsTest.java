package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.api.Grid;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.Location;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.RandomMarket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Starts a node on a database in which one market's records are damaged. Expected values come from the engine. */
class DamagedRecordsTest {
    private static final long START = Instant.parse("2025-03-04T12:00:00Z").toEpochMilli();
    private static final long END = START + 33_000;
    private static final String SETTINGS = "volgrid.clock = ticks\n";
    private static final MarketId DAMAGED = new MarketId("damaged", "x");
    private static final MarketId INTACT = new MarketId("intact", "x");
    private static final String INDEX = "damaged-x-vxbt-30d";

    /** The feed goes down first, so that the last stored value has to be republished. */
    private static final List<Tick> LATER = List.of(
            new Tick.Feed(END + 1, Tick.Feed.State.DOWN),
            new Tick.Feed(END + 2_001, Tick.Feed.State.LIVE),
            new Tick.Spot(END + 2_002, "x", 100),
            new Tick.Clock(END + 4_000));

    /** Placeholders for the cases' SQL. Events 2 to 31 are the first 30 seconds, and 33 to 35 the last three. */
    private static final Map<String, String> CONDITIONS = Map.of(
            "#newest-checkpoint", "cut_ms = (SELECT max(cut_ms) FROM market_checkpoint)",
            "#newest-snapshot", "sequence_number = (SELECT max(sequence_number) FROM snapshot)",
            "#series", "series = (SELECT series FROM index_series WHERE index_id = '" + INDEX + "')",
            "#last-cut", "time_ms = " + END,
            "#event", "persistence_id LIKE '%damaged-x' AND sequence_number");

    private static Path original;
    private static Map<String, List<IndexValue>> expected;

    @TempDir
    Path data;

    private final CapturedLog log = new CapturedLog();

    @BeforeAll
    static void write(@TempDir Path folder) {
        RandomMarket source = new RandomMarket(3, "x", START, Millis.DAY);
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Settings(START, MarketRules.defaults(DAMAGED, 1_000))));
        ticks.addAll(source.opening(START));
        List<List<Tick>> seconds = new ArrayList<>();
        for (long cut = START + 1_000; cut <= END; cut += 1_000) {
            List<Tick> second = new ArrayList<>(seconds.isEmpty() ? ticks : List.of());
            for (long time = cut - 900; time <= cut; time += 100) {
                second.addAll(source.next(time, time));
            }
            second.removeIf(Tick.Feed.class::isInstance);
            second.add(new Tick.Clock(cut));
            seconds.add(second);
        }
        try (TestNode node = new TestNode(folder, SETTINGS + "volgrid.store.checkpoint-cuts = 10")) {
            for (int second = 0; second < 30; second++) {
                node.store(DAMAGED, seconds.get(second));
                node.awaitPublished(DAMAGED, Long.MAX_VALUE);
                if (second % 10 == 9) {
                    long sinceMillis = START + (second - 9) * 1_000L;
                    Eventually.until(
                            "a checkpoint is taken",
                            () -> node.node
                                    .store()
                                    .checkpoints()
                                    .after(DAMAGED, sinceMillis)
                                    .isPresent());
                }
            }
        }
        // These last events lie after every checkpoint and snapshot.
        try (TestNode node = new TestNode(folder, SETTINGS)) {
            seconds.subList(30, 33).forEach(second -> node.store(DAMAGED, second));
            node.store(INTACT, List.of(new Tick.Spot(END, "x", 100), new Tick.Clock(END)));
            Eventually.until(
                    "all is confirmed", () -> node.node.store().markets().confirmedMillis(DAMAGED) == END);
            assertEquals(35, node.node.store().journal().lastSequence(DAMAGED));
        }
        original = folder.resolve("volgrid.db");
        seconds.add(LATER);
        expected =
                TestNode.replay(DAMAGED, seconds.stream().flatMap(List::stream).toList());
        assertEquals(IndexValue.Status.REPUBLISHED, expected.get(INDEX).get(34).status());
    }

    @AfterEach
    void stopCapturing() {
        log.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            UPDATE market_checkpoint SET state = substr(state, 1, 40) WHERE #newest-checkpoint | the checkpoint of damaged-x
            UPDATE market_checkpoint SET state = x'' WHERE #newest-checkpoint | the checkpoint of damaged-x
            UPDATE market_checkpoint SET state = x'00a0' WHERE #newest-checkpoint | the checkpoint of damaged-x
            UPDATE market_checkpoint SET format = 'owned/1' WHERE #newest-checkpoint | the checkpoint of damaged-x
            UPDATE market_checkpoint SET event_sequence = 99 WHERE #newest-checkpoint | checkpoint
            UPDATE snapshot SET snapshot_payload = substr(snapshot_payload, 1, 40) WHERE #newest-snapshot | the snapshot of damaged-x
            UPDATE snapshot SET snapshot_payload = x'00a0' WHERE #newest-snapshot | the snapshot of damaged-x
            UPDATE index_value SET detail = substr(detail, 1, 9) WHERE #series AND #last-cut | the stored value of damaged-x-vxbt-30d
            UPDATE index_value SET status = 'calcul' WHERE #series AND #last-cut | the stored value of damaged-x-vxbt-30d
            """)
    void aRecordThatTheLogCanReplaceLogsOneWarningAndLosesNoValue(String damage, String record) throws IOException {
        try (TestNode node = startAfter(damage)) {
            assertKeepsPublishing(node);

            assertEquals(1, log.containing("").size(), log.containing("").toString());
            assertTrue(log.containing(record).get(0).startsWith("WARN"));
            String difference = node.verify(DAMAGED).difference().orElseThrow();
            assertTrue(difference.contains(record), difference);
            assertEquals(Optional.empty(), node.verify(INTACT).difference());
        }
    }

    @Test
    void withEveryCheckpointAndSnapshotDamagedTheMarketIsRebuiltFromItsFirstEvent() throws IOException {
        try (TestNode node = startAfter(
                "UPDATE market_checkpoint SET state = x'01'; UPDATE snapshot SET snapshot_payload = x'01'")) {
            assertKeepsPublishing(node);

            assertEquals(3, log.containing("the checkpoint of").size());
            assertEquals(
                    200,
                    node.http
                            .get("/v1/indices/" + INDEX + "/explain?at=" + (START + 15_000))
                            .status());
        }
    }

    @Test
    void aHistoryWithTooManyDamagedRowsFailsAndNamesARow() throws IOException {
        try (TestNode node = startAfter("UPDATE index_value SET detail = x'' WHERE #series")) {
            node.store(DAMAGED, LATER);
            node.awaitPublished(DAMAGED, Long.MAX_VALUE);

            assertEquals(expected.get(INDEX).subList(0, 10), node.history(INDEX, START + 9_000));
            assertEquals(
                    expected.get(INDEX).get(37),
                    node.grid.index(INDEX).orElseThrow().latest());
            ApiClient.Reply all = node.http.get("/v1/indices/" + INDEX + "/history?from=" + START);
            assertEquals(500, all.status());
            assertTrue(all.text().contains("the stored value of " + INDEX), all.text());
        }
    }

    @Test
    void aDamagedDefinitionIsWrittenAgainAtTheNextCut() throws IOException {
        try (TestNode node = startAfter("UPDATE index_series SET spec = x'00ff' WHERE #series")) {
            assertEquals(Optional.empty(), node.verify(INTACT).difference());
            assertEquals(200, node.http.get("/v1/indices/intact-x-vxbt-30d").status());

            assertKeepsPublishing(node);

            assertEquals(1, log.containing("the definition of " + INDEX).size());
            assertEquals(Optional.empty(), node.verify(DAMAGED).difference());
        }
    }

    @Test
    void aDamagedNameInTheRegisterHidesNoOtherMarket() throws IOException {
        try (TestNode node = startAfter("INSERT INTO market VALUES ('???', 0)")) {
            assertKeepsPublishing(node);
            node.execute("INSERT INTO market VALUES ('later-x', " + Millis.NEVER + ")");

            Eventually.until(
                    "the register is read again", () -> node.grid.markets().size() == 3);
            assertEquals(1, log.containing("the register of markets").size());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            DELETE FROM event_journal WHERE #event = 34 | event 34 of damaged-x is missing
            DELETE FROM event_journal WHERE #event = 35 | event 35 of damaged-x is missing
            UPDATE event_journal SET event_payload = substr(event_payload, 1, 40) WHERE #event = 34 | event 34 of damaged-x cannot be read
            DELETE FROM market_checkpoint; DELETE FROM event_journal WHERE #event = 5 | event 5 of damaged-x is missing
            DELETE FROM market_checkpoint; UPDATE event_journal SET event_ser_manifest = 'appended/9' WHERE #event = 5 | event 5 of damaged-x cannot be read
            DELETE FROM market_checkpoint; DELETE FROM event_journal WHERE #event = 1 | event 1 of damaged-x is missing
            """)
    void aDamagedLogStopsOnlyItsMarketWhichSaysWhyAndResumesOnceRestored(String damage, String cause)
            throws IOException {
        try (TestNode node = startAfter("CREATE TABLE backup AS SELECT * FROM event_journal; " + damage)) {
            Eventually.until(
                    "the market gives the cause",
                    () -> marketRow(node).path("error").asText().contains(cause));
            assertNotEquals("live", marketRow(node).get("feed").asText());
            // Whether it is stored depends on where the damage lies. Its key makes the later retry safe.
            Grid.Batch later = new Grid.Batch(LATER, "later", "", List.of());
            node.grid
                    .append(DAMAGED, later)
                    .handle((stored, refused) -> null)
                    .toCompletableFuture()
                    .join();

            node.store(INTACT, LATER);
            node.awaitPublished(INTACT, Long.MAX_VALUE);
            assertEquals(END, node.node.store().series().lastValueMillis(DAMAGED));
            assertEquals(200, node.http.get("/health/ready").status());
            assertFalse(node.verify(DAMAGED).difference().isEmpty());

            node.execute(
                    "INSERT OR REPLACE INTO event_journal SELECT * FROM backup EXCEPT SELECT * FROM event_journal");
            Eventually.until("the batch is stored", () -> node.append(DAMAGED, later) != null);
            node.awaitPublished(DAMAGED, Long.MAX_VALUE);
            node.assertServes(expected, Long.MAX_VALUE);
            assertFalse(marketRow(node).has("error"));
            assertEquals(1, log.containing("").size(), log.containing("").toString());
        }
    }

    @Test
    void publishedValuesThatAreGoneAreCalculatedAgain() throws IOException {
        try (TestNode node = startAfter("DELETE FROM index_value WHERE #series AND #last-cut")) {
            node.store(DAMAGED, LATER);
            node.awaitPublished(DAMAGED, Long.MAX_VALUE);

            node.assertServes(expected, Long.MAX_VALUE);
            assertEquals(Optional.empty(), node.verify(DAMAGED).difference());
            assertEquals(1, log.containing("are gone from the database").size());
        }
    }

    private TestNode startAfter(String damage) throws IOException {
        Files.copy(original, data.resolve("volgrid.db"));
        String script = damage;
        for (Map.Entry<String, String> condition : CONDITIONS.entrySet()) {
            script = script.replace(condition.getKey(), condition.getValue());
        }
        try (Database database = Database.open(new Location.Folder(data), Duration.ZERO)) {
            script.replace(';', '\n').lines().forEach(command -> database.write(sql -> sql.update(command)));
        }
        return new TestNode(data, SETTINGS);
    }

    private static void assertKeepsPublishing(TestNode node) {
        node.store(DAMAGED, LATER);
        node.awaitPublished(DAMAGED, Long.MAX_VALUE);
        node.assertServes(expected, Long.MAX_VALUE);
        assertNull(node.status(DAMAGED).error());
    }

    private static JsonNode marketRow(TestNode node) {
        JsonNode market = node.http.get("/v1/markets").json().at("/markets/0");
        assertEquals(DAMAGED.toString(), market.get("market").asText());
        return market;
    }
}
