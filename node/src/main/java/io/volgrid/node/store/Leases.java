package io.volgrid.node.store;

import com.zaxxer.hikari.HikariDataSource;
import java.util.List;

/** The nodes' leases in PostgreSQL. Only the database's clock times them. */
public final class Leases implements AutoCloseable {
    private static final String NOW_MS = "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)";

    private final HikariDataSource connection;

    /** A lease that has not been revoked. {@code joined} is whether its node has been a member of a cluster. */
    public record Lease(String node, boolean joined, long ageMillis) {}

    public Leases(Database database) {
        connection = database.reservedConnection();
    }

    /** Renews the node's lease. False if it has been revoked. */
    public boolean renew(String node, boolean joined) {
        String upsert = "INSERT INTO node_lease (node, beat_ms, joined, revoked) VALUES (?, " + NOW_MS + ", ?, FALSE)"
                + " ON CONFLICT (node) DO UPDATE SET beat_ms = excluded.beat_ms, joined = excluded.joined"
                + " WHERE NOT node_lease.revoked";
        return Database.run(connection, sql -> sql.update(upsert, node, joined)) == 1;
    }

    /** Revokes the node's lease if it has not been renewed for the given time. True if it is now revoked. */
    public boolean revokeIfStale(String node, long staleMillis) {
        String revoke =
                "UPDATE node_lease SET revoked = TRUE WHERE node = ? AND (revoked OR beat_ms <= " + NOW_MS + " - ?)";
        return Database.run(connection, sql -> sql.update(revoke, node, staleMillis)) == 1;
    }

    public List<Lease> held() {
        String query = "SELECT node, joined, " + NOW_MS + " - beat_ms FROM node_lease WHERE NOT revoked ORDER BY node";
        Sql.Row<Lease> lease = row -> new Lease(row.getString(1), row.getBoolean(2), row.getLong(3));
        return Database.run(connection, sql -> sql.list(query, lease));
    }

    /** Claims the right to found a cluster, if no node is a member yet. Of several concurrent claims, one succeeds. */
    public boolean found(String node) {
        String claim = "UPDATE node_lease SET joined = TRUE WHERE node = ? AND NOT revoked"
                + " AND NOT EXISTS (SELECT 1 FROM node_lease WHERE joined AND NOT revoked)";
        return Database.transact(connection, sql -> {
            sql.script("LOCK TABLE node_lease IN SHARE ROW EXCLUSIVE MODE");
            return sql.update(claim, node) == 1;
        });
    }

    public void forgetOlderThan(long ageMillis) {
        Database.run(
                connection, sql -> sql.update("DELETE FROM node_lease WHERE beat_ms < " + NOW_MS + " - ?", ageMillis));
    }

    @Override
    public void close() {
        connection.close();
    }
}
