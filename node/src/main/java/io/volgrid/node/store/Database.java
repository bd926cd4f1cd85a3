package io.volgrid.node.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.volgrid.calculators.model.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.postgresql.ds.PGSimpleDataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;
import org.sqlite.SQLiteOpenMode;

/** Connections to a migrated database. */
public final class Database implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Database.class);
    private static final int POSTGRES_CONNECTIONS = 8;
    private static final int EMBEDDED_READERS = 4;
    private static final int EMBEDDED_WAIT_MILLIS = 30_000;
    private static final int POSTGRES_WAIT_MILLIS = 2_000;
    private static final int WAL_BYTES = 1 << 20;

    private final DataSource source;
    private final HikariDataSource writers;
    private final HikariDataSource readers;
    private final DamagedRecords damagedRecords = new DamagedRecords();
    private final FailedWrites failedWrites = new FailedWrites();

    private Database(DataSource source, boolean embedded) {
        this.source = source;
        // SQLite has one writer at a time, and a queue for its connection is quicker than its own lock polling.
        writers = embedded
                ? pool(source, 1, EMBEDDED_WAIT_MILLIS)
                : pool(source, POSTGRES_CONNECTIONS, POSTGRES_WAIT_MILLIS);
        readers = embedded ? pool(source, EMBEDDED_READERS, EMBEDDED_WAIT_MILLIS) : writers;
    }

    /** Opens the database, creating it if need be, and waits up to the given time for a server that is not up yet. */
    public static Database open(Location location, Duration patience) {
        boolean embedded = location instanceof Location.Folder;
        DataSource source = writable(location);
        String name = nameOf(location);
        awaitConnection(source, name, patience);
        try {
            Flyway.configure(Database.class.getClassLoader())
                    .dataSource(source)
                    .locations("classpath:volgrid/schema")
                    // A later version's schema may hold what this one would misread.
                    .ignoreMigrationPatterns(new String[0])
                    .placeholders(Map.of(
                            "serialKey", embedded ? "INTEGER PRIMARY KEY AUTOINCREMENT" : "BIGSERIAL PRIMARY KEY",
                            "clustered", embedded ? "WITHOUT ROWID" : ""))
                    .load()
                    .migrate();
        } catch (FlywayException e) {
            throw new BadInputException("cannot use the schema of " + name + ": " + e.getMessage());
        }
        return new Database(source, embedded);
    }

    /** Opens a database that a node has written before, in the schema that it has. Nothing is created or migrated. */
    public static Database openExisting(Location location) {
        return openReleased(location, Database::writable);
    }

    /** As {@link #openExisting}, on connections through which the database refuses every write. */
    public static Database openReadOnly(Location location) {
        return openReleased(location, Database::readOnly);
    }

    /** Whether no node has written there yet. It only reads. */
    public static boolean isNew(Location location) {
        if (location instanceof Location.Folder folder) {
            return !hasContent(folder.file());
        }
        DataSource source = readOnly(location);
        awaitConnection(source, nameOf(location), Duration.ZERO);
        return on(source, sql -> sql.number("SELECT count(to_regclass('index_value'))") == 0);
    }

    private static Database openReleased(Location location, Function<Location, DataSource> connections) {
        if (location instanceof Location.Folder folder && !hasContent(folder.file())) {
            throw new BadInputException("there is no volgrid database in " + folder.path());
        }
        DataSource source = connections.apply(location);
        awaitConnection(source, nameOf(location), Duration.ZERO);
        ReleasedSchemas.check(source, location);
        return new Database(source, location instanceof Location.Folder);
    }

    public <T> T read(Sql.Work<T> work) {
        return on(readers, work);
    }

    /** Runs the work in one transaction. */
    public <T> T write(Sql.Work<T> work) {
        return transact(writers, work);
    }

    static <T> T transact(DataSource pool, Sql.Work<T> work) {
        try (Connection connection = pool.getConnection()) {
            connection.setAutoCommit(false);
            // The pool rolls back whatever is left uncommitted.
            T result = work.run(new Sql(connection));
            connection.commit();
            return result;
        } catch (SQLException e) {
            throw new StoreException(e);
        }
    }

    public boolean isEmbedded() {
        return source instanceof SQLiteDataSource;
    }

    /** Gives the space of deleted rows back. PostgreSQL sees to that itself. */
    void reclaimSpace() {
        if (isEmbedded()) {
            write(sql -> {
                sql.script("PRAGMA incremental_vacuum");
                return true;
            });
        }
    }

    DamagedRecords damagedRecords() {
        return damagedRecords;
    }

    FailedWrites failedWrites() {
        return failedWrites;
    }

    DataSource writers() {
        return writers;
    }

    /** A connection that no load on the shared ones can hold up. The caller closes it. */
    HikariDataSource reservedConnection() {
        return pool(source, 1, POSTGRES_WAIT_MILLIS);
    }

    static <T> T on(DataSource pool, Sql.Work<T> work) {
        try (Connection connection = pool.getConnection()) {
            return work.run(new Sql(connection));
        } catch (SQLException e) {
            throw new StoreException(e);
        }
    }

    @Override
    public void close() {
        readers.close();
        writers.close();
    }

    private static String nameOf(Location location) {
        return location instanceof Location.Folder folder ? folder.file().toString() : location.toString();
    }

    private static boolean hasContent(Path file) {
        return Files.isRegularFile(file) && file.toFile().length() > 0;
    }

    private static DataSource writable(Location location) {
        return location instanceof Location.Folder folder ? sqlite(folder) : postgres((Location.Postgres) location);
    }

    private static DataSource readOnly(Location location) {
        if (location instanceof Location.Folder folder) {
            SQLiteConfig config = new SQLiteConfig();
            config.setReadOnly(true);
            config.setBusyTimeout(EMBEDDED_WAIT_MILLIS);
            SQLiteDataSource source = new SQLiteDataSource(config);
            // Even a reader creates the WAL files. Where it cannot, and there are none, no node has the database open.
            boolean immutable = !Files.isWritable(folder.path()) && !Files.exists(Path.of(folder.file() + "-wal"));
            source.setUrl("jdbc:sqlite:" + folder.file().toUri() + (immutable ? "?immutable=1" : ""));
            return source;
        }
        PGSimpleDataSource source = postgres((Location.Postgres) location);
        source.setOptions(source.getOptions() + " -c default_transaction_read_only=on");
        return source;
    }

    private static DataSource sqlite(Location.Folder folder) {
        SQLiteConfig config = new SQLiteConfig();
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.setJournalSizeLimit(WAL_BYTES);
        config.setBusyTimeout(EMBEDDED_WAIT_MILLIS);
        config.enforceForeignKeys(true);
        SQLiteDataSource source = new SQLiteDataSource(config);
        source.setUrl("jdbc:sqlite:" + folder.file().toUri());
        if (!hasContent(folder.file())) {
            // Both stay with the file, and the first can be set only while it is empty.
            on(source, sql -> {
                sql.script("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL");
                return true;
            });
        }
        return source;
    }

    private static PGSimpleDataSource postgres(Location.Postgres server) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setApplicationName("volgrid");
        source.setConnectTimeout(2);
        source.setSocketTimeout(30);
        source.setTcpKeepAlive(true);
        // A paused node must not keep a successor waiting on the row that it was inserting.
        source.setOptions("-c idle_in_transaction_session_timeout=5000");
        try {
            source.setUrl(server.url());
        } catch (IllegalArgumentException e) {
            throw new BadInputException("--db is not a PostgreSQL JDBC URL: " + server);
        }
        if (server.user() != null) {
            source.setUser(server.user());
        }
        if (server.password() != null) {
            source.setPassword(server.password());
        }
        return source;
    }

    private static void awaitConnection(DataSource source, String name, Duration patience) {
        long deadlineNanos = System.nanoTime() + patience.toNanos();
        for (int attempt = 0; ; attempt++) {
            try {
                source.getConnection().close();
                return;
            } catch (SQLException e) {
                String state = String.valueOf(e.getSQLState());
                boolean notUpYet = state.equals("08001") || state.equals("08006") || state.equals("57P03");
                if (!notUpYet || System.nanoTime() - deadlineNanos >= 0) {
                    throw new BadInputException("cannot open " + name + ": " + e.getMessage());
                }
                if (attempt == 0) {
                    LOG.warn("waiting up to {} s for {}: {}", patience.toSeconds(), name, e.getMessage());
                }
                LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
            }
        }
    }

    private static HikariDataSource pool(DataSource source, int size, int waitMillis) {
        HikariConfig config = new HikariConfig();
        config.setDataSource(source);
        config.setMaximumPoolSize(size);
        config.setMinimumIdle(1);
        config.setConnectionTimeout(waitMillis);
        config.setValidationTimeout(1_000);
        config.setInitializationFailTimeout(-1);
        if (source instanceof SQLiteDataSource sqlite) {
            // The pool sets this on each connection, and SQLite's driver refuses a change.
            config.setReadOnly((sqlite.getConfig().getOpenModeFlags() & SQLiteOpenMode.READONLY.flag) != 0);
            config.setConnectionInitSql("PRAGMA wal_autocheckpoint = " + WAL_BYTES / 4096);
        }
        return new HikariDataSource(config);
    }
}
