package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.protocol.stored.LedgerSnapshot;
import io.volgrid.protocol.stored.StoredFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** Restarts a node with a series of different settings, on the database that release 0.1.0 wrote. */
class RestartSettingsTest {
    private static final MarketId STORED = new MarketId("coin", "x");
    private static final MarketId FRESH = new MarketId("fresh", "x");
    private static final String MOVE = """
            keep-indices = true
            indices.coin-x-bvx-30d.revision = 2
            markets.coin-x { zero-size = drop, frozen-move = 0.02, bond-holidays = default }
            """;

    private final List<String> logged = new CopyOnWriteArrayList<>();
    private final Logger logger = (Logger) LoggerFactory.getLogger("io.volgrid.node.ledger");
    private final AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            logged.add(event.getFormattedMessage());
        }
    };
    private long timeMillis = Instant.parse("2025-03-05T00:01:00Z").toEpochMilli();

    @TempDir
    Path data;

    @BeforeEach
    void unpackAndListen() throws IOException {
        try (InputStream packed = new GZIPInputStream(getClass().getResourceAsStream("/stored/format-1.db.gz"))) {
            Files.copy(packed, data.resolve("volgrid.db"));
        }
        appender.start();
        logger.addAppender(appender);
    }

    @AfterEach
    void stopListening() {
        logger.detachAppender(appender);
    }

    @Test
    void changingIndicesOrIntervalsKeepsTheOldRevisionsAndParameters() {
        List<MarketSettings> unchanged = run(STORED, "every = 1s");
        assertEquals(1, unchanged.size());

        run(STORED, "index = [bitvol]");
        assertLogged("coin-x: ended coin-x-vxbt-30d (vxbt revision 1, 30d, every 1s)");
        String others = "every = 2s, index = [bitvol, vxbt-60d], indices.coin-x-bvx-30d.max-spread = 0.3\n"
                + "composites.one.members = [coin-x-dvix-7d]";
        List<MarketSettings> log = run(STORED, others);

        assertEquals(3, log.size());
        assertEquals(
                Map.of("coin-x-bitvol-30d", 1, "coin-x-vxbt-60d", 1, "coin-x-bvx-30d", 1, "coin-x-dvix-7d", 1),
                revisions(STORED, log));
        log.forEach(settings -> assertEquals(unchanged.get(0).parameters(), settings.parameters()));
        assertLogged("coin-x: added coin-x-bvx-30d (bvx revision 1, 30d, every 2s, max-spread 0.3)");
        assertLogged("coin-x: changed coin-x-bitvol-30d (interval from 1s to 2s)");
        assertEquals(log, run(STORED, others));
    }

    @Test
    void aMarketMovesToNamedRevisionsAndKeepsThem() {
        List<MarketSettings> moved = run(STORED, MOVE);

        assertEquals(2, moved.size());
        assertEquals(5, revisions(STORED, moved).size());
        assertEquals(2, revisions(STORED, moved).get("coin-x-bvx-30d"));
        assertEquals(1, revisions(STORED, moved).get("coin-x-vxbt-30d"));
        assertEquals("0.02", moved.get(1).parameters().values().get("frozen-move"));
        assertLogged("coin-x: changed coin-x-bvx-30d (revision from 1 to 2, zero-size from keep to drop,"
                + " frozen-move from none to 0.02, bond-holidays from none to 01-01");

        assertEquals(moved, run(STORED, "every = 1s"));
        List<MarketSettings> later = run(STORED, "index = [bvx-60d, vxbt]");
        assertEquals(Map.of("coin-x-bvx-60d", 2, "coin-x-vxbt-30d", 1), revisions(STORED, later));
        assertEquals(moved.get(1).parameters(), later.get(2).parameters());
    }

    @Test
    void postedSettingsOutlastARestartAndSetTheRevisionsOfLaterOnes() throws SQLException {
        String flags = "index = [vxbt], store.checkpoint-cuts = 1";
        MarketSettings old = new MarketSettings(List.of(index("bvx", "")), Parameters.NONE);
        assertEquals(Map.of("fresh-x-vxbt-30d", 2), revisions(FRESH, run(FRESH, flags)));

        List<MarketSettings> posted = run(FRESH, flags, old);
        assertLogged("fresh-x: ended fresh-x-vxbt-30d (vxbt revision 2, 30d, every 1s)");
        assertEquals(posted, run(FRESH, flags));

        rewriteSnapshotsAsTheOldRelease();
        logged.clear();
        List<MarketSettings> changed = run(FRESH, flags + ", every = 2s");
        assertEquals(Map.of("fresh-x-vxbt-30d", 1), revisions(FRESH, changed));
        assertFalse(changed.get(2).parameters().values().containsKey("zero-size"));
        assertLogged("fresh-x: ended fresh-x-bvx-30d (bvx revision 1, 30d, every 1s)");
    }

    @Test
    void aRestoredExportOfTheOldReleaseCanBeMoved() {
        run(FRESH, "index = [vxbt]", new MarketSettings(List.of(index("vxbt", "")), Parameters.NONE));

        List<MarketSettings> log = run(FRESH, "indices.fresh-x-vxbt-30d.revision = 2");

        assertEquals(Map.of("fresh-x-vxbt-30d", 2), revisions(FRESH, log));
    }

    @Test
    void anInvalidCompositeIsRefusedWhenPostedButAcceptedFromAnExport() {
        Tick mixed = new Tick.Settings(
                timeMillis, new MarketSettings(List.of(index("dvix", "btc-dvix-7d,eth-dvix-90d")), Parameters.NONE));
        try (TestNode node = new TestNode(data, "volgrid.clock = ticks")) {
            Refusal refusal = assertThrows(Refusal.class, () -> node.append(FRESH, mixed));
            assertEquals(Refusal.Kind.BAD_INPUT, refusal.kind());
            assertTrue(refusal.getMessage().contains("fresh-x-dvix-30d differ in tenor"), refusal.getMessage());
            assertFalse(node.grid.markets().contains(FRESH));

            node.store(FRESH, List.of(new Tick.Pinned(timeMillis, mixed)));
        }

        assertEquals(1, run(FRESH, "").size());
        assertLogged("fresh-x: fresh-x-dvix-30d gets no more values, since the settings do not define it");
    }

    /** Runs a node for a few cuts, posting any settings first, and returns the settings entries of the whole log. */
    private List<MarketSettings> run(MarketId market, String settings, MarketSettings... posted) {
        try (TestNode node = new TestNode(data, "volgrid { clock = ticks\n" + settings + "\n}")) {
            for (MarketSettings next : posted) {
                node.store(market, List.of(new Tick.Settings(timeMillis + 1, next)));
            }
            node.store(market, List.of(new Tick.Spot(timeMillis + 1, "x", 100), new Tick.Clock(timeMillis + 4_000)));
            timeMillis += 4_000;
            node.awaitPublished(market, Long.MAX_VALUE);
            assertEquals(Optional.empty(), node.verify(market).difference());
            return node.export(market).stream()
                    .map(Tick::unpinned)
                    .filter(Tick.Settings.class::isInstance)
                    .map(tick -> ((Tick.Settings) tick).settings())
                    .toList();
        }
    }

    private void rewriteSnapshotsAsTheOldRelease() throws SQLException {
        try (Connection db = DriverManager.getConnection("jdbc:sqlite:" + data.resolve("volgrid.db"));
                PreparedStatement read = db.prepareStatement("SELECT snapshot_payload FROM snapshot"
                        + " WHERE persistence_id = 'market|fresh-x' ORDER BY sequence_number DESC LIMIT 1");
                PreparedStatement write = db.prepareStatement("UPDATE snapshot SET snapshot_payload = ?"
                        + " WHERE persistence_id = 'market|fresh-x' AND sequence_number = ?")) {
            LedgerSnapshot ours;
            try (ResultSet row = read.executeQuery()) {
                assertTrue(row.next());
                ours = (LedgerSnapshot) StoredFormat.read("ledger/1", row.getBytes(1));
            }
            write.setBytes(
                    1,
                    StoredFormat.write(new LedgerSnapshot(
                            ours.sequence(),
                            ours.owner(),
                            ours.configured(),
                            ours.times(),
                            ours.entries(),
                            ours.ticks(),
                            ours.openTicks(),
                            ours.instruments(),
                            ours.receipts(),
                            ours.forgottenSequence(),
                            ours.marks(),
                            null)));
            write.setLong(2, ours.sequence());
            assertEquals(1, write.executeUpdate());
        }
    }

    private void assertLogged(String line) {
        assertTrue(logged.stream().anyMatch(entry -> entry.startsWith(line)), () -> "no '" + line + "' in " + logged);
    }

    private static IndexSpec index(String method, String members) {
        Parameters parameters = members.isEmpty() ? Parameters.NONE : Parameters.NONE.with("members", members);
        return new IndexSpec(null, method, 1, 30, 1_000, parameters);
    }

    /** Each index's revision in the last entry. */
    private static Map<String, Integer> revisions(MarketId market, List<MarketSettings> log) {
        return log.get(log.size() - 1).indices().stream()
                .collect(Collectors.toMap(spec -> spec.id(market), IndexSpec::revision));
    }
}
