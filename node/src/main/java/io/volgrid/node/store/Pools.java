package io.volgrid.node.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.SQLExceptionOverride;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.sqlite.SQLiteDataSource;
import org.sqlite.SQLiteOpenMode;

/** Opens the connection pools of one database, and closes them together. */
final class Pools implements AutoCloseable {
    private static final int POSTGRES_WAIT_MILLIS = 2_000;
    private static final String READ_ONLY_STATE = "25006";

    private final List<HikariDataSource> opened = new ArrayList<>();

    synchronized DataSource open(DataSource source, int connections) {
        HikariConfig config = new HikariConfig();
        config.setDataSource(source);
        config.setMaximumPoolSize(connections);
        config.setMinimumIdle(1);
        config.setValidationTimeout(1_000);
        config.setInitializationFailTimeout(-1);
        if (source instanceof SQLiteDataSource sqlite) {
            config.setConnectionTimeout(DataSources.EMBEDDED_TIMEOUT_MILLIS);
            // The pool sets this flag on each connection, and SQLite's driver throws if it differs.
            config.setReadOnly((sqlite.getConfig().getOpenModeFlags() & SQLiteOpenMode.READONLY.flag) != 0);
            config.setConnectionInitSql("PRAGMA wal_autocheckpoint = " + DataSources.MAX_WAL_BYTES / 4096);
        } else {
            config.setConnectionTimeout(POSTGRES_WAIT_MILLIS);
            config.setExceptionOverride(new DropReadOnly());
        }
        HikariDataSource pool = new HikariDataSource(config);
        opened.add(pool);
        return pool;
    }

    /** Whether a pool from {@link #open} has no connection, idle or in use. */
    static boolean isEmpty(DataSource pool) {
        return ((HikariDataSource) pool).getHikariPoolMXBean().getTotalConnections() == 0;
    }

    @Override
    public synchronized void close() {
        opened.forEach(HikariDataSource::close);
    }

    /** A server that refuses writes may have become a standby. Only a new connection can find its successor. */
    @SuppressWarnings("SameNameButDifferent") // The library calls its enum Override.
    private static final class DropReadOnly implements SQLExceptionOverride {
        @java.lang.Override
        public Override adjudicate(SQLException failure) {
            return READ_ONLY_STATE.equals(failure.getSQLState()) ? Override.MUST_EVICT : Override.CONTINUE_EVICT;
        }
    }
}
