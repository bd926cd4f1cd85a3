package io.volgrid.node.store;

import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;

/** The nodes' leases in PostgreSQL. Only the database's clock times them. */
public final class Leases {
    private static final String NOW_MS = "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)";

    private final Database database;
    private final DataSource connection;
    private final RollbackCheck rollbackCheck;
    private final long leaseMillis;

    /** A lease that has not been revoked. {@code joined} is whether its node has been a member of a cluster. */
    public record Lease(String node, boolean joined, long ageMillis) {}

    public Leases(Database database, long leaseMillis) {
        this.database = database;
        connection = database.leaseConnection();
        rollbackCheck = database.rollbackCheck();
        this.leaseMillis = leaseMillis;
    }

    /**
     * Renews the node's lease. False if it has been revoked. Throws a {@link StoreException} while the node's markets
     * cannot connect, even if the lease's own connection still works: other nodes must then take them over.
     */
    public boolean renew(String node, boolean joined) {
        // After a loss the markets' connections are refused on purpose, and the lease is needed to stop the cluster.
        if (loss().isEmpty()) {
            database.requireWriterConnection();
        }
        String upsert = "INSERT INTO node_lease (node, beat_ms, joined, revoked) VALUES (?, " + NOW_MS + ", ?, FALSE)"
                + " ON CONFLICT (node) DO UPDATE SET beat_ms = excluded.beat_ms, joined = excluded.joined"
                + " WHERE NOT node_lease.revoked RETURNING beat_ms";
        Optional<Long> beatMillis = run(sql -> sql.first(upsert, row -> row.getLong(1), node, joined));
        beatMillis.ifPresent(beat -> rollbackCheck.sawLease(node, beat));
        return beatMillis.isPresent();
    }

    /** Revokes the node's lease if it has not been renewed for the given time. True if it is now revoked. */
    public boolean revokeIfStale(String node, long staleMillis) {
        String revoke =
                "UPDATE node_lease SET revoked = TRUE WHERE node = ? AND (revoked OR beat_ms <= " + NOW_MS + " - ?)";
        return run(sql -> sql.update(revoke, node, staleMillis)) == 1;
    }

    /** Revokes the node's lease, even one that is fresh or that the database has lost. */
    public void revoke(String node) {
        String upsert = "INSERT INTO node_lease (node, beat_ms, joined, revoked) VALUES (?, " + NOW_MS + ", TRUE, TRUE)"
                + " ON CONFLICT (node) DO UPDATE SET revoked = TRUE";
        run(sql -> sql.update(upsert, node));
    }

    public List<Lease> held() {
        String query = "SELECT node, joined, " + NOW_MS + " - beat_ms FROM node_lease WHERE NOT revoked ORDER BY node";
        Sql.Row<Lease> lease = row -> new Lease(row.getString(1), row.getBoolean(2), row.getLong(3));
        return run(sql -> sql.list(query, lease));
    }

    public boolean isFresh(Lease lease) {
        return lease.ageMillis() < leaseMillis;
    }

    public boolean hasLiveMember() {
        return held().stream().anyMatch(lease -> lease.joined() && isFresh(lease));
    }

    /** Claims the right to found a cluster, if no node is a member yet. Of several concurrent claims, one succeeds. */
    public boolean found(String node) {
        String claim = "UPDATE node_lease SET joined = TRUE WHERE node = ? AND NOT revoked"
                + " AND NOT EXISTS (SELECT 1 FROM node_lease WHERE joined AND NOT revoked)";
        return Database.transact(connection, sql -> {
            sql.withTimeout(timeoutMillis()).script("LOCK TABLE node_lease IN SHARE ROW EXCLUSIVE MODE");
            return sql.update(claim, node) == 1;
        });
    }

    public void forgetOlderThan(long ageMillis) {
        run(sql -> sql.update("DELETE FROM node_lease WHERE beat_ms < " + NOW_MS + " - ?", ageMillis));
    }

    /** What the database has lost by going back in time, if this node has noticed any such loss. */
    public Optional<String> loss() {
        return rollbackCheck.loss();
    }

    /** A silent connection is given up after half a lease, which leaves time to renew on a new one. */
    private int timeoutMillis() {
        return (int) Math.min(leaseMillis / 2, Integer.MAX_VALUE);
    }

    private <T> T run(Sql.Work<T> work) {
        return Database.run(connection, sql -> work.run(sql.withTimeout(timeoutMillis())));
    }
}
