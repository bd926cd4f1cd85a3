package io.volgrid.node.store;

import com.zaxxer.hikari.HikariDataSource;
import java.util.Set;

/** The heartbeats that nodes leave in PostgreSQL, timed by its clock alone. */
public final class Leases implements AutoCloseable {
    private static final String NOW_MS = "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)";

    private final HikariDataSource connection;

    public Leases(Database database) {
        connection = database.reservedConnection();
    }

    /** Renews the node's lease. False if another node has revoked it. */
    public boolean renew(String node) {
        return Database.on(
                        connection,
                        sql -> sql.update(
                                "INSERT INTO node_lease (node, beat_ms, revoked) VALUES (?, " + NOW_MS
                                        + ", FALSE) ON CONFLICT (node)"
                                        + " DO UPDATE SET beat_ms = excluded.beat_ms WHERE NOT node_lease.revoked",
                                node))
                == 1;
    }

    /** Revokes the node's lease if it has not been renewed for the given time. True if it is now revoked. */
    public boolean revokeIfStale(String node, long staleMillis) {
        return Database.on(
                        connection,
                        sql -> sql.update(
                                "UPDATE node_lease SET revoked = TRUE WHERE node = ? AND (revoked OR beat_ms < "
                                        + NOW_MS + " - ?)",
                                node,
                                staleMillis))
                == 1;
    }

    /** The nodes that hold a lease renewed within the given time. */
    public Set<String> alive(long withinMillis) {
        return Set.copyOf(Database.on(
                connection,
                sql -> sql.list(
                        "SELECT node FROM node_lease WHERE NOT revoked AND beat_ms >= " + NOW_MS + " - ?",
                        row -> row.getString(1),
                        withinMillis)));
    }

    public void forgetOlderThan(long ageMillis) {
        Database.on(
                connection, sql -> sql.update("DELETE FROM node_lease WHERE beat_ms < " + NOW_MS + " - ?", ageMillis));
    }

    @Override
    public void close() {
        connection.close();
    }
}
