package io.volgrid.ops.faults;

import static io.volgrid.ops.faults.ServedNode.INDEX;
import static io.volgrid.ops.faults.ServedNode.MARKET;
import static io.volgrid.ops.faults.ServedNode.START_MILLIS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.Location;
import io.volgrid.node.store.Sql;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Timing;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** How a node uses PostgreSQL: its connections' settings, what it fetches, and who may delay whom. */
class DatabaseUseTest {

    @AutoClose
    private static Postgres postgres = Postgres.start();

    private final String database = postgres.newDatabase();

    @Test
    void aMigrationMayOutlastEveryTimeout() {
        Postgres.execute(database, """
                CREATE SCHEMA test;
                CREATE FUNCTION test.slow() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
                  PERFORM pg_sleep(5.5) FROM pg_event_trigger_ddl_commands() WHERE object_identity = 'public.index_value';
                END $$""", "CREATE EVENT TRIGGER slow ON ddl_command_end EXECUTE FUNCTION test.slow()");

        Timing.inParallel(Collections.<Runnable>nCopies(
                2, () -> open(database + "&socketTimeout=2").close()));

        assertEquals(1, Postgres.number(database, "SELECT count(*) FROM flyway_schema_history WHERE success"));
    }

    @Test
    void optionsInTheUrlAddToTheIdleTimeout() {
        try (Database opened = open(database + "&options=-c%20work_mem%3D1234")) {
            assertEquals(1_234, setting(opened, "work_mem"));
            assertEquals(5_000, setting(opened, "idle_in_transaction_session_timeout"));
        }
    }

    @Test
    void ofSeveralHostsANodeUsesTheOneThatTakesWrites() {
        try (Postgres first = Postgres.start()) {
            String firstHost =
                    URI.create(first.newDatabase().substring("jdbc:".length())).getAuthority();
            String name = database.replaceAll(".*/|\\?.*", "");
            Postgres.execute(
                    "jdbc:postgresql://" + firstHost + "/postgres?user=postgres",
                    "DROP DATABASE IF EXISTS " + name,
                    "CREATE DATABASE " + name);
            try (Database opened = open(database.replace("//", "//" + firstHost + ","))) {
                assertEquals(URI.create("//" + firstHost).getPort(), setting(opened, "port"));
                open(database).close();

                // As when the first host is demoted, and keeps its connections.
                first.refuseWrites(true);
                Eventually.until("a write reaches the second host", () -> {
                    opened.write(sql -> sql.update("INSERT INTO market VALUES ('a-b', 0) ON CONFLICT DO NOTHING"));
                    return Postgres.number(database, "SELECT count(*) FROM market") == 1;
                });
            }
        }
    }

    @Test
    void anExportFetchesEachEventOnce() throws IOException {
        Random random = new Random(11);
        try (ServedNode node = ServedNode.on(database, "volgrid.clock = ticks")) {
            for (int batch = 0; batch < 24; batch++) {
                node.store(IntStream.range(0, 18)
                        .<Tick>mapToObj(i ->
                                new Tick.Book(START_MILLIS, "BTC-28MAR25-" + (70_000 + i) + "-C", deepBook(random)))
                        .toList());
            }
        }
        long logBytes = Postgres.number(database, "SELECT sum(length(event_payload)) FROM event_journal");
        try (DatabaseRelay relay = new DatabaseRelay(database)) {
            String exported =
                    Ran.volgrid("export", MARKET, "--db", relay.url()).done().out();

            assertEquals(
                    24 * 18,
                    exported.lines().filter(line -> line.contains("\"book\"")).count());
            // PostgreSQL sends bytes in hex, at twice their size.
            assertTrue(relay.bytesFromServer.get() < 2.1 * logBytes, relay.bytesFromServer + " for " + logBytes);
        }
    }

    @Test
    void stepsThatAreNotCutsNeedNoQueryEach() throws IOException {
        try (DatabaseRelay relay = new DatabaseRelay(database);
                ServedNode node =
                        ServedNode.on(relay.url(), "volgrid { clock = ticks, every = 50ms, index = [vxbt] }")) {
            node.store(ServedNode.opening(START_MILLIS));
            node.publishThrough(START_MILLIS + 1_000 * 50);
            long before = relay.requests.get();

            int values = node.client
                    .list("/v1/indices/" + INDEX + "/history?limit=600&step=75ms", "values")
                    .size();

            assertEquals(600, values);
            assertTrue(relay.requests.get() - before < 150, "requests: " + (relay.requests.get() - before));
        }
    }

    @Test
    void aKeyedPostDoesNotWaitForHistoryReaders() throws SQLException {
        try (ServedNode node = ServedNode.on(database, "volgrid.clock = ticks");
                Connection locker = DriverManager.getConnection(database)) {
            node.store(ServedNode.opening(START_MILLIS));
            node.publishThrough(START_MILLIS + 1_000);
            locker.setAutoCommit(false);
            new Sql(locker).update("LOCK TABLE index_value");
            List<CompletableFuture<HttpResponse<String>>> readers = Stream.generate(() -> CompletableFuture.supplyAsync(
                            () -> node.fetch("/v1/indices/" + INDEX + "/history"), Timing.NEW_THREAD))
                    .limit(16)
                    .toList();
            Eventually.until(
                    "readers are blocked",
                    () -> Postgres.number(database, "SELECT count(*) FROM pg_locks WHERE NOT granted") >= 3);

            assertEquals(
                    200,
                    node.post(MARKET, List.of(new Tick.Spot(START_MILLIS + 1_500, "btc", 1)))
                            .statusCode());

            readers.forEach(reader -> assertEquals(503, reader.join().statusCode()));
            locker.rollback();
        }
    }

    @Test
    void oneMarketsFailedWriteFailsNoOthers() {
        List<MarketId> markets = IntStream.range(0, 24)
                .mapToObj(i -> new MarketId("v" + i, "btc"))
                .toList();
        List<Tick> spot = List.of(new Tick.Spot(START_MILLIS, "btc", 1));
        try (ServedNode node = ServedNode.on(database, "volgrid { clock = ticks, index = [vxbt] }")) {
            markets.forEach(market ->
                    Eventually.until("it starts", () -> node.post(market, spot).statusCode() == 200));
            // Slow writes make the later ones queue, and the journal would commit a queue together.
            Postgres.execute(
                    database,
                    """
                    CREATE FUNCTION fence() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                      PERFORM pg_sleep(0.05);
                      IF NEW.persistence_id ~ '[048]-btc' THEN RAISE unique_violation; END IF;
                      RETURN NEW;
                    END $$""",
                    "CREATE TRIGGER fence BEFORE INSERT ON event_journal FOR EACH ROW EXECUTE FUNCTION fence()");

            Timing.inParallel(markets.stream()
                    .<Runnable>map(market -> () -> assertEquals(
                            market.venue().matches(".*[048]") ? 503 : 200,
                            node.post(market, spot).statusCode(),
                            market.toString()))
                    .toList());
        }
    }

    /** Its sizes are random, so that the log cannot compress it. */
    private static OrderBook deepBook(Random random) {
        double[] asks = IntStream.range(0, 2_000)
                .mapToDouble(i -> i % 2 == 0 ? 0.5 + i * 1e-4 : 1 + random.nextDouble())
                .toArray();
        return new OrderBook(Levels.EMPTY, Levels.of(asks));
    }

    private static Database open(String url) {
        return Database.open(Location.Postgres.of(url, null, null), Duration.ZERO);
    }

    private static long setting(Database opened, String name) {
        return opened.read(sql -> sql.number("SELECT setting FROM pg_settings WHERE name = ?", name));
    }
}
