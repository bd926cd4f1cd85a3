package io.volgrid.node.store;

import io.volgrid.calculators.model.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;

/**
 * An SQLite or PostgreSQL database. Its own connections are for the markets and their values. Any other reader gets
 * separate ones from {@link #withOwnReaders}, and so cannot delay them.
 */
public final class Database implements AutoCloseable {
    private static final int POSTGRES_CONNECTIONS = 6;
    private static final int EMBEDDED_READERS = 4;

    /** How long a separate reader waits on a silent server. A client is waiting for its answer. */
    private static final int READER_TIMEOUT_MILLIS = 3_000;

    /** A server that is only slow gives up first. Otherwise it would go on with statements that were abandoned. */
    private static final int READER_STATEMENT_MILLIS = READER_TIMEOUT_MILLIS - 500;

    private static final int NO_TIMEOUT = 0;

    /** What all views of one database have in common. */
    private record Shared(
            Location location,
            Pools pools,
            DamagedRecords damagedRecords,
            FailedWrites failedWrites,
            RollbackCheck rollbackCheck) {
        Shared(Location location) {
            this(location, new Pools(), new DamagedRecords(), new FailedWrites(), new RollbackCheck());
        }

        DataSource pool(int connections, int statementTimeoutMillis) {
            return pools.open(
                    DataSources.forNode(location, statementTimeoutMillis, rollbackCheck::requireNoLoss), connections);
        }
    }

    private final Shared shared;
    private final DataSource writers;
    private final DataSource readers;
    private final int readTimeoutMillis;

    private Database(Shared shared, DataSource writers, DataSource readers, int readTimeoutMillis) {
        this.shared = shared;
        this.writers = writers;
        this.readers = readers;
        this.readTimeoutMillis = readTimeoutMillis;
    }

    /** Opens the database, creating and migrating it as needed. Waits up to the timeout for a server to come up. */
    public static Database open(Location location, Duration timeout) {
        Shared shared = new Shared(location);
        DataSource source = DataSources.forNode(location, NO_TIMEOUT, sql -> true);
        DataSources.awaitConnection(source, location, timeout);
        if (location instanceof Location.Folder) {
            useWriteAheadLog(source, location);
            migrate(location);
            // SQLite allows one writer at a time. Queueing for a single connection is faster than its lock polling.
            return new Database(
                    shared, shared.pool(1, NO_TIMEOUT), shared.pool(EMBEDDED_READERS, NO_TIMEOUT), NO_TIMEOUT);
        }
        migrate(location);
        DataSource pool = shared.pool(POSTGRES_CONNECTIONS, NO_TIMEOUT);
        return new Database(shared, pool, pool, NO_TIMEOUT);
    }

    /** Opens a database that a node has written, without migrating it. The database itself refuses every write. */
    public static Database openReadOnly(Location location) {
        if (location instanceof Location.Folder folder && !hasContent(folder.file())) {
            throw new BadInputException("there is no volgrid database in " + folder.path());
        }
        DataSource source = DataSources.readOnly(location);
        DataSources.awaitConnection(source, location, Duration.ZERO);
        ReleasedSchemas.check(source, location);
        Shared shared = new Shared(location);
        DataSource pool = shared.pools().open(source, EMBEDDED_READERS);
        return new Database(shared, pool, pool, NO_TIMEOUT);
    }

    /** True if no node has written to the location yet. Creates nothing. */
    public static boolean isNew(Location location) {
        if (location instanceof Location.Folder folder) {
            return !hasContent(folder.file());
        }
        DataSource source = DataSources.readOnly(location);
        DataSources.awaitConnection(source, location, Duration.ZERO);
        return run(source, sql -> sql.number("SELECT count(to_regclass('index_value'))") == 0);
    }

    /** A view whose reads have this many connections to themselves, and fail soon if the server is silent. */
    public Database withOwnReaders(int connections) {
        return new Database(
                shared,
                writers,
                shared.pool(connections, READER_STATEMENT_MILLIS),
                isEmbedded() ? NO_TIMEOUT : READER_TIMEOUT_MILLIS);
    }

    public <T> T read(Sql.Work<T> work) {
        return run(
                readers, readTimeoutMillis == NO_TIMEOUT ? work : sql -> work.run(sql.withTimeout(readTimeoutMillis)));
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

    static <T> T run(DataSource pool, Sql.Work<T> work) {
        try (Connection connection = pool.getConnection()) {
            return work.run(new Sql(connection));
        } catch (SQLException e) {
            throw new StoreException(e);
        }
    }

    public boolean isEmbedded() {
        return shared.location() instanceof Location.Folder;
    }

    /** Returns the space of deleted rows to the file system. PostgreSQL vacuums by itself. */
    void reclaimSpace() {
        if (isEmbedded()) {
            write(sql -> sql.script("PRAGMA incremental_vacuum"));
        }
    }

    DamagedRecords damagedRecords() {
        return shared.damagedRecords();
    }

    FailedWrites failedWrites() {
        return shared.failedWrites();
    }

    RollbackCheck rollbackCheck() {
        return shared.rollbackCheck();
    }

    DataSource writers() {
        return writers;
    }

    /** Throws a {@link StoreException} if the writers have no connection and cannot open one. Busy ones count. */
    void requireWriterConnection() {
        if (Pools.isEmpty(writers)) {
            run(writers, sql -> true);
        }
    }

    /** One connection that no load can delay. It works after a rollback too, so that the other nodes can be told. */
    DataSource leaseConnection() {
        return shared.pools().open(DataSources.forNode(shared.location(), NO_TIMEOUT, rollbackCheck()::check), 1);
    }

    /** Closes every view of this database. */
    @Override
    public void close() {
        shared.pools().close();
    }

    /** At every start, because a file restored from a backup may have another mode. */
    private static void useWriteAheadLog(DataSource source, Location location) {
        try {
            // auto_vacuum must come first: it can be turned on only while the file is empty.
            run(source, sql -> sql.script("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL"));
        } catch (StoreException e) {
            throw new BadInputException("cannot open " + DataSources.nameOf(location) + ": " + e.databaseMessage());
        }
    }

    private static void migrate(Location location) {
        boolean embedded = location instanceof Location.Folder;
        try {
            Flyway.configure(Database.class.getClassLoader())
                    .dataSource(DataSources.forMigration(location))
                    .locations("classpath:volgrid/schema")
                    // Refuse a schema with unknown migrations: this version could misread it.
                    .ignoreMigrationPatterns(new String[0])
                    // Wait for another node's migration, however long it takes.
                    .lockRetryCount(-1)
                    .placeholders(Map.of(
                            "serialKey", embedded ? "INTEGER PRIMARY KEY AUTOINCREMENT" : "BIGSERIAL PRIMARY KEY",
                            "clustered", embedded ? "WITHOUT ROWID" : ""))
                    .load()
                    .migrate();
        } catch (FlywayException e) {
            throw new BadInputException(
                    "cannot use the schema of " + DataSources.nameOf(location) + ": " + e.getMessage());
        }
    }

    private static boolean hasContent(Path file) {
        return Files.isRegularFile(file) && file.toFile().length() > 0;
    }
}
