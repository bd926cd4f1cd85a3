package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Notices that the database has gone back in time, as after a failover to a lagging replica. It remembers the newest
 * rows that this node has seen committed, and looks for them on each new connection, since a failover breaks all old
 * ones. The server's timeline would not do: a copy may keep it.
 */
public final class RollbackCheck {
    /** Each query gives every key of its kind, with the position of that key's newest row. */
    private enum Kind {
        EVENT(
                "events of",
                "SELECT market, (SELECT max(sequence_number) FROM event_journal WHERE persistence_id = '"
                        + Journal.PERSISTENCE_ID_PREFIX + "' || market) FROM market"),
        VALUE("values of", "SELECT market || ' ' || index_id, (" + SeriesTable.LAST_CUT + ") FROM index_series s"),
        LEASE(
                "the lease of",
                "SELECT node, beat_ms FROM node_lease WHERE NOT revoked UNION ALL SELECT node, " + Long.MAX_VALUE
                        + " FROM node_lease WHERE revoked");

        private final String description;
        private final String query;

        Kind(String description, String query) {
            this.description = description;
            this.query = query;
        }
    }

    private record Key(Kind kind, String name) {}

    private final Map<Key, Long> seen = new ConcurrentHashMap<>();
    private volatile Optional<String> loss = Optional.empty();

    /** Call once the event is committed. */
    public void sawEvent(MarketId market, long sequence) {
        seen.merge(new Key(Kind.EVENT, market.toString()), sequence, Math::max);
    }

    /** Call once the index's values are committed up to the time. */
    public void sawValues(SeriesTable.Key series, long throughMillis) {
        seen.merge(new Key(Kind.VALUE, series.market() + " " + series.index()), throughMillis, Math::max);
    }

    void sawLease(String node, long beatMillis) {
        seen.put(new Key(Kind.LEASE, node), beatMillis);
    }

    /** What the database has lost, if anything. Once present, it stays: only a restart clears a node's memory. */
    public Optional<String> loss() {
        return loss;
    }

    /** Looks for the remembered rows. Returns {@link #loss}. */
    Optional<String> check(Sql sql) throws SQLException {
        // Copy first, so that a row committed during the queries is not taken for lost.
        Map<Key, Long> expected = new HashMap<>(seen);
        if (loss.isPresent() || expected.isEmpty()) {
            return loss;
        }
        Map<Key, Long> stored = new HashMap<>();
        for (Kind kind : Kind.values()) {
            sql.list(kind.query, row -> Map.entry(new Key(kind, row.getString(1)), row.getLong(2)))
                    .forEach(entry -> stored.put(entry.getKey(), entry.getValue()));
        }
        expected.forEach((key, position) -> {
            if (stored.getOrDefault(key, Long.MIN_VALUE) < position) {
                loss = Optional.of(
                        "the database has gone back in time, and lost " + key.kind.description + " " + key.name);
            }
        });
        return loss;
    }

    /** Refuses the connection after a loss, because a write on top of it would leave a gap. */
    boolean requireNoLoss(Sql sql) throws SQLException {
        Optional<String> found = check(sql);
        if (found.isPresent()) {
            throw new SQLException(found.get());
        }
        return true;
    }
}
