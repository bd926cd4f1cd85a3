package io.volgrid.node.store;

import io.volgrid.calculators.model.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** The settings of the connections to a database, for each use. Each call gives a new, unpooled source. */
final class DataSources {
    static final int EMBEDDED_TIMEOUT_MILLIS = 30_000;
    static final int MAX_WAL_BYTES = 1 << 20;

    private static final Logger LOG = LoggerFactory.getLogger(DataSources.class);

    /** A node that pauses in a transaction must not block its successor on a row lock. */
    private static final String IDLE_TIMEOUT = "-c idle_in_transaction_session_timeout=5000";

    private DataSources() {}

    /**
     * For a running node. The other two parameters apply only to PostgreSQL.
     *
     * @param statementTimeoutMillis after this the server cancels a statement; 0 leaves that to its own settings
     * @param check sees each new connection, and throws to refuse it
     */
    static DataSource forNode(Location location, int statementTimeoutMillis, Sql.Work<?> check) {
        if (location instanceof Location.Folder folder) {
            return sqlite(folder);
        }
        String options =
                IDLE_TIMEOUT + (statementTimeoutMillis == 0 ? "" : " -c statement_timeout=" + statementTimeoutMillis);
        return configure(new CheckedSource(check), (Location.Postgres) location, options, true);
    }

    /** Has no timeouts: a migration may take long, and Flyway's lock is a transaction that idles meanwhile. */
    static DataSource forMigration(Location location) {
        if (location instanceof Location.Folder folder) {
            return sqlite(folder);
        }
        PGSimpleDataSource source = configure(new PGSimpleDataSource(), (Location.Postgres) location, "", true);
        // Last, so that they override the URL's.
        source.setOptions(source.getOptions() + " -c idle_in_transaction_session_timeout=0 -c statement_timeout=0");
        source.setSocketTimeout(0);
        return source;
    }

    /** The database itself refuses every write. */
    static DataSource readOnly(Location location) {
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
        PGSimpleDataSource source =
                configure(new PGSimpleDataSource(), (Location.Postgres) location, IDLE_TIMEOUT, false);
        source.setOptions(source.getOptions() + " -c default_transaction_read_only=on");
        return source;
    }

    /** Waits up to the timeout for a server that is not up yet. Throws a {@link BadInputException} otherwise. */
    static void awaitConnection(DataSource source, Location location, Duration timeout) {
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

    static String nameOf(Location location) {
        return location instanceof Location.Folder folder ? folder.file().toString() : location.toString();
    }

    private static DataSource sqlite(Location.Folder folder) {
        SQLiteConfig config = new SQLiteConfig();
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.setJournalSizeLimit(MAX_WAL_BYTES);
        config.setBusyTimeout(EMBEDDED_TIMEOUT_MILLIS);
        config.enforceForeignKeys(true);
        SQLiteDataSource source = new SQLiteDataSource(config);
        source.setUrl("jdbc:sqlite:" + folder.file().toUri());
        return source;
    }

    /** The URL's parameters override the defaults here, and its {@code options} are added to the given ones. */
    private static PGSimpleDataSource configure(
            PGSimpleDataSource source, Location.Postgres server, String options, boolean writes) {
        source.setApplicationName("volgrid");
        source.setConnectTimeout(2);
        source.setSocketTimeout(30);
        source.setTcpKeepAlive(true);
        try {
            source.setUrl(server.url());
        } catch (IllegalArgumentException e) {
            throw new BadInputException("--db is not a PostgreSQL JDBC URL: " + server);
        }
        // Not for a single host: the driver would then refuse even reads while that server is read-only.
        if (writes && source.getServerNames().length > 1 && !server.url().contains("targetServerType=")) {
            source.setTargetServerType("primary");
        }
        source.setOptions((options + " " + Objects.requireNonNullElse(source.getOptions(), "")).strip());
        if (server.user() != null) {
            source.setUser(server.user());
        }
        if (server.password() != null) {
            source.setPassword(server.password());
        }
        return source;
    }

    @SuppressWarnings("serial") // Never serialised.
    private static final class CheckedSource extends PGSimpleDataSource {
        private final transient Sql.Work<?> check;

        CheckedSource(Sql.Work<?> check) {
            this.check = check;
        }

        @Override
        public Connection getConnection() throws SQLException {
            Connection connection = super.getConnection();
            try {
                check.run(new Sql(connection));
                return connection;
            } catch (SQLException | RuntimeException e) {
                connection.close();
                throw e;
            }
        }
    }
}
