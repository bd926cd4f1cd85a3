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
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.postgresql.ds.PGSimpleDataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;
import org.sqlite.SQLiteOpenMode;

/** The connection pools of an SQLite or PostgreSQL database. */
public final class Database implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Database.class);
    private static final int POSTGRES_CONNECTIONS = 8;
    private static final int EMBEDDED_READERS = 4;
    private static final int EMBEDDED_TIMEOUT_MILLIS = 30_000;
    private static final int POSTGRES_TIMEOUT_MILLIS = 2_000;
    private static final int MAX_WAL_BYTES = 1 << 20;

    private final DataSource source;
    private final HikariDataSource writers;
    private final HikariDataSource readers;
    private final DamagedRecords damagedRecords = new DamagedRecords();
    private final FailedWrites failedWrites = new FailedWrites();

    private Database(DataSource source) {
        this.source = source;
        // SQLite allows one writer at a time. Queueing for a single connection is faster than its lock polling.
        writers = isEmbedded()
                ? pool(source, 1, EMBEDDED_TIMEOUT_MILLIS)
                : pool(source, POSTGRES_CONNECTIONS, POSTGRES_TIMEOUT_MILLIS);
        readers = isEmbedded() ? pool(source, EMBEDDED_READERS, EMBEDDED_TIMEOUT_MILLIS) : writers;
    }

    /** Opens the database, creating and migrating it as needed. Waits up to the timeout for a server to come up. */
    public static Database open(Location location, Duration timeout) {
        boolean embedded = location instanceof Location.Folder;
        DataSource source =
                location instanceof Location.Folder folder ? sqlite(folder) : postgres((Location.Postgres) location);
        awaitConnection(source, location, timeout);
        try {
            Flyway.configure(Database.class.getClassLoader())
                    .dataSource(source)
                    .locations("classpath:volgrid/schema")
                    // Refuse a schema with unknown migrations: this version could misread it.
                    .ignoreMigrationPatterns(new String[0])
                    .placeholders(Map.of(
                            "serialKey", embedded ? "INTEGER PRIMARY KEY AUTOINCREMENT" : "BIGSERIAL PRIMARY KEY",
                            "clustered", embedded ? "WITHOUT ROWID" : ""))
                    .load()
                    .migrate();
        } catch (FlywayException e) {
            throw new BadInputException("cannot use the schema of " + nameOf(location) + ": " + e.getMessage());
        }
        return new Database(source);
    }

    /** Opens a database that a node has written, without migrating it. The database itself refuses every write. */
    public static Database openReadOnly(Location location) {
        if (location instanceof Location.Folder folder && !hasContent(folder.file())) {
            throw new BadInputException("there is no volgrid database in " + folder.path());
        }
        DataSource source = readOnly(location);
        awaitConnection(source, location, Duration.ZERO);
        ReleasedSchemas.check(source, location);
        return new Database(source);
    }

    /** True if no node has written to the location yet. Creates nothing. */
    public static boolean isNew(Location location) {
        if (location instanceof Location.Folder folder) {
            return !hasContent(folder.file());
        }
        DataSource source = readOnly(location);
        awaitConnection(source, location, Duration.ZERO);
        return run(source, sql -> sql.number("SELECT count(to_regclass('index_value'))") == 0);
    }

    public <T> T read(Sql.Work<T> work) {
        return run(readers, work);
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

    /** Returns the space of deleted rows to the file system. PostgreSQL vacuums by itself. */
    void reclaimSpace() {
        if (isEmbedded()) {
            write(sql -> sql.script("PRAGMA incremental_vacuum"));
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

    /** A pool of one connection, which load on the shared pools cannot delay. The caller closes it. */
    HikariDataSource reservedConnection() {
        return pool(source, 1, POSTGRES_TIMEOUT_MILLIS);
    }

    static <T> T run(DataSource pool, Sql.Work<T> work) {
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

    private static DataSource readOnly(Location location) {
        if (location instanceof Location.Folder folder) {
            SQLiteConfig config = new SQLiteConfig();
            config.setReadOnly(true);
            config.setBusyTimeout(EMBEDDED_TIMEOUT_MILLIS);
            SQLiteDataSource source = new SQLiteDataSource(config);
            // Even a reader creates WAL files. If it cannot and none exist, no node is writing: open as immutable.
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
        config.setJournalSizeLimit(MAX_WAL_BYTES);
        config.setBusyTimeout(EMBEDDED_TIMEOUT_MILLIS);
        config.enforceForeignKeys(true);
        SQLiteDataSource source = new SQLiteDataSource(config);
        source.setUrl("jdbc:sqlite:" + folder.file().toUri());
        if (!hasContent(folder.file())) {
            // Both settings are stored in the file, and auto_vacuum can be set only while the file is empty.
            run(source, sql -> sql.script("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL"));
        }
        return source;
    }

    private static PGSimpleDataSource postgres(Location.Postgres server) {
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setApplicationName("volgrid");
        source.setConnectTimeout(2);
        source.setSocketTimeout(30);
        source.setTcpKeepAlive(true);
        // A node that pauses in a transaction must not block its successor on a row lock.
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

    private static void awaitConnection(DataSource source, Location location, Duration timeout) {
        long deadlineNanos = System.nanoTime() + timeout.toNanos();
        for (int attempt = 0; ; attempt++) {
            try {
                source.getConnection().close();
                return;
            } catch (SQLException e) {
                String state = String.valueOf(e.getSQLState());
                boolean notUpYet = state.equals("08001") || state.equals("08006") || state.equals("57P03");
                if (!notUpYet || System.nanoTime() - deadlineNanos >= 0) {
                    throw new BadInputException("cannot open " + nameOf(location) + ": " + e.getMessage());
                }
                if (attempt == 0) {
                    LOG.warn("waiting up to {} s for {}: {}", timeout.toSeconds(), nameOf(location), e.getMessage());
                }
                LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
            }
        }
    }

    private static HikariDataSource pool(DataSource source, int size, int timeoutMillis) {
        HikariConfig config = new HikariConfig();
        config.setDataSource(source);
        config.setMaximumPoolSize(size);
        config.setMinimumIdle(1);
        config.setConnectionTimeout(timeoutMillis);
        config.setValidationTimeout(1_000);
        config.setInitializationFailTimeout(-1);
        if (source instanceof SQLiteDataSource sqlite) {
            // The pool sets this flag on each connection, and SQLite's driver throws if it differs.
            config.setReadOnly((sqlite.getConfig().getOpenModeFlags() & SQLiteOpenMode.READONLY.flag) != 0);
            config.setConnectionInitSql("PRAGMA wal_autocheckpoint = " + MAX_WAL_BYTES / 4096);
        }
        return new HikariDataSource(config);
    }
}
