package io.volgrid.ops.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.api.Grid;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.StoreException;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code verify} and {@code export} either read a database or refuse it. They never change it. */
class ReadOnlyAuditTest {
    private static final MarketId MARKET = MarketId.parse("sim-btc");

    private static Path written;

    @TempDir
    Path data;

    @BeforeAll
    static void writeEmbedded(@TempDir Path folder) {
        write("data", folder.toString());
        written = folder.resolve("volgrid.db");
    }

    @Test
    void readingLeavesTheDatabaseFileUnchanged() throws IOException {
        Files.copy(written, file());

        assertReads("--data", data);

        assertArrayEquals(Files.readAllBytes(written), Files.readAllBytes(file()));
        assertRefusesWrites("data", data.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "This text is no database, although its file has the name of one."})
    void aFileThatIsNotADatabaseIsRefused(String content) throws IOException {
        Files.writeString(file(), content);

        assertRefusedUnchanged(content.isEmpty() ? "there is no volgrid database" : "not a database");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            DROP TABLE flyway_schema_history                  | there is no volgrid database
            DELETE FROM flyway_schema_history                 | there is no volgrid database
            UPDATE flyway_schema_history SET version = '99'   | it is at version 99
            UPDATE flyway_schema_history SET checksum = 1     | cannot use the schema
            UPDATE flyway_schema_history SET success = 0      | cannot use the schema
            DROP TABLE market_checkpoint                      | market_checkpoint
            """)
    void aSchemaThatNoReleaseWroteIsRefused(String change, String cause) throws IOException {
        Files.copy(written, file());
        Postgres.execute("jdbc:sqlite:" + file(), change);

        assertRefusedUnchanged(cause);
    }

    @Test
    void anExportFailsOnADamagedEventAndNamesIt() throws IOException {
        Files.copy(written, file());
        Postgres.execute(
                "jdbc:sqlite:" + file(), "UPDATE event_journal SET event_payload = x'bf' WHERE sequence_number = 2");

        Ran ran = Ran.volgrid("export", MARKET, "--data", data).said("event 2 of sim-btc cannot be read");

        assertEquals(Console.FAILED, ran.status());
        assertFalse(ran.err().contains("\tat "), ran.err());
    }

    @Test
    void onPostgresAnAuditNeedsOnlyTheSelectPrivilege() {
        try (Postgres postgres = Postgres.start()) {
            String url = postgres.newDatabase();
            Ran.volgrid("verify", "--db", url).refusedWith("there is no volgrid database");
            write("db", url);
            Postgres.execute(
                    url, "CREATE ROLE auditor LOGIN", "GRANT SELECT ON ALL TABLES IN SCHEMA public TO auditor");

            assertReads("--db", url.replaceFirst("user=\\w+", "user=auditor"));
            assertRefusesWrites("db", url);

            Postgres.execute(url, "UPDATE flyway_schema_history SET version = '99'");
            Ran.volgrid("verify", "--db", url).refusedWith("it is at version 99");
        }
    }

    private Path file() {
        return data.resolve("volgrid.db");
    }

    private void assertRefusedUnchanged(String cause) throws IOException {
        byte[] before = Files.readAllBytes(file());

        Ran.volgrid("verify", "--data", data).refusedWith(cause);
        Ran.volgrid("export", MARKET, "--data", data).refusedWith(cause);

        assertArrayEquals(before, Files.readAllBytes(file()));
    }

    private static void assertReads(String option, Object location) {
        assertTrue(Ran.volgrid("verify", option, location).done().out().contains("values equal"));
        assertFalse(
                Ran.volgrid("export", MARKET, option, location).done().json().isEmpty());
    }

    private static void assertRefusesWrites(String key, String location) {
        NodeSettings settings = new NodeSettings(ConfigFactory.parseMap(Map.of("volgrid." + key, location)));
        try (Database database = Database.openReadOnly(settings.location())) {
            String refusal = assertThrows(
                            StoreException.class, () -> database.write(sql -> sql.update("DELETE FROM market")))
                    .getMessage();
            assertTrue(refusal.matches(".*read-?only.*"), refusal);
        }
    }

    private static void write(String key, String location) {
        Map<String, Object> settings = Map.of("volgrid." + key, location, "volgrid.port", 0, "volgrid.clock", "ticks");
        try (Node node = Node.start(NodeSetup.of(ConfigFactory.parseMap(settings), List.of()))) {
            Grid.Batch batch = new Grid.Batch(SimulatedFiles.ticks("sim-btc", 0, 3), "key", "", List.of());
            Eventually.until(
                    "the ticks are stored",
                    () -> node.grid()
                                    .append(MARKET, batch)
                                    .toCompletableFuture()
                                    .join()
                            != null);
            Eventually.until("a cut is confirmed", () -> node.store().markets().confirmedMillis(MARKET) > 0);
        }
    }
}
