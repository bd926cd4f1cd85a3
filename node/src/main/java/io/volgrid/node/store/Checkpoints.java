package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.protocol.stored.StoredFormat;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Optional;

/** Each market's checkpoints, and the retention that may cut its log at one. */
public final class Checkpoints {
    private static final int EVENTS_A_DELETE = 500;
    private static final String SELECT =
            "SELECT event_sequence, entry_offset, format, state FROM market_checkpoint WHERE market = ?";

    private final Database database;

    /** A checkpoint, and the entry of the log from which to read on. */
    public record Placed(long sequence, int offset, Checkpoint checkpoint) {}

    public Checkpoints(Database database) {
        this.database = database;
    }

    public Optional<Placed> atOrBefore(MarketId market, long cutMillis) {
        return database.read(sql -> sql.first(
                SELECT + " AND cut_ms <= ? ORDER BY cut_ms DESC LIMIT 1", Checkpoints::placed, market, cutMillis));
    }

    public Optional<Placed> after(MarketId market, long cutMillis) {
        return database.read(sql ->
                sql.first(SELECT + " AND cut_ms > ? ORDER BY cut_ms LIMIT 1", Checkpoints::placed, market, cutMillis));
    }

    /** Stores the checkpoint, and drops the market's snapshots but for the latest. */
    public void save(MarketId market, Placed placed) {
        Checkpoint checkpoint = placed.checkpoint();
        byte[] state = StoredFormat.write(checkpoint);
        String id = Journal.persistenceId(market);
        database.write(sql -> {
            sql.update(
                    "INSERT INTO market_checkpoint (market, cut_ms, event_sequence, entry_offset, format, state)"
                            + " VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                    market,
                    checkpoint.cutMillis(),
                    placed.sequence(),
                    placed.offset(),
                    StoredFormat.nameOf(checkpoint),
                    state);
            return sql.update(
                    "DELETE FROM snapshot WHERE persistence_id = ? AND sequence_number < ?",
                    id,
                    latestSnapshot(sql, id));
        });
    }

    /**
     * Deletes the ticks before the last checkpoint at or before the time. A dragged price depends on every earlier
     * tick, so the log is cut nowhere else, and that checkpoint is kept.
     */
    public void trimBefore(MarketId market, long cutMillis) {
        String id = Journal.persistenceId(market);
        long keptSequence = database.write(sql -> {
            Optional<long[]> kept = sql.first(
                    "SELECT cut_ms, event_sequence FROM market_checkpoint WHERE market = ? AND cut_ms <= ? AND event_sequence <= ?"
                            + " ORDER BY cut_ms DESC LIMIT 1",
                    row -> new long[] {row.getLong(1), row.getLong(2)},
                    market,
                    cutMillis,
                    latestSnapshot(sql, id));
            if (kept.isEmpty()) {
                return 0L;
            }
            sql.update("DELETE FROM market_checkpoint WHERE market = ? AND cut_ms < ?", market, kept.get()[0]);
            return kept.get()[1];
        });
        // In small steps, so that the market's own writes get their turn.
        for (long first = new Journal(database).firstSequence(market); first < keptSequence; first += EVENTS_A_DELETE) {
            long end = Math.min(keptSequence, first + EVENTS_A_DELETE);
            database.write(sql ->
                    sql.update("DELETE FROM event_journal WHERE persistence_id = ? AND sequence_number < ?", id, end));
            database.reclaimSpace();
        }
    }

    private static long latestSnapshot(Sql sql, String persistenceId) throws SQLException {
        return sql.number("SELECT max(sequence_number) FROM snapshot WHERE persistence_id = ?", persistenceId);
    }

    private static Placed placed(ResultSet row) throws SQLException {
        return new Placed(
                row.getLong(1), row.getInt(2), (Checkpoint) StoredFormat.read(row.getString(3), row.getBytes(4)));
    }
}
