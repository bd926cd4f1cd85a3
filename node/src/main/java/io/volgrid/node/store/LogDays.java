package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds where each day lies in a market's log, from the checkpoints' positions. It reads no tick and no state. */
public final class LogDays {
    private static final String SELECT = "SELECT cut_ms, event_sequence FROM market_checkpoint WHERE market = ?";

    private final Database database;

    /** The events from one sequence number up to, but not including, another. */
    public record Range(long fromSequence, long endSequence) {}

    private record Position(long cutMillis, long sequence) {}

    public LogDays(Database database) {
        this.database = database;
    }

    /**
     * Consecutive ranges that hold all kept events of the cuts between the times. Each ends at the first checkpoint of
     * a UTC day, or at the log's end, so the same ranges come back for overlapping times.
     */
    public List<Range> covering(MarketId market, long fromMillis, long toMillis) {
        return database.read(sql -> {
            List<Range> ranges = new ArrayList<>();
            Optional<Position> next = start(sql, market, Millis.floor(fromMillis, Millis.DAY));
            while (next.isPresent() && next.get().cutMillis() <= toMillis) {
                Position from = next.get();
                next = firstFrom(sql, market, Millis.ceil(from.cutMillis() + 1, Millis.DAY));
                long end = next.isPresent() ? next.get().sequence() : sequence(sql, "max", market) + 1;
                ranges.add(new Range(from.sequence(), end));
            }
            return ranges;
        });
    }

    /** The last checkpoint at or before the time, or else the start of the kept log. */
    private static Optional<Position> start(Sql sql, MarketId market, long cutMillis) throws SQLException {
        Optional<Position> before = find(sql, " AND cut_ms <= ? ORDER BY cut_ms DESC", market, cutMillis);
        if (before.isPresent()) {
            return before;
        }
        // Under a retention, the events before the first checkpoint are gone or about to go.
        return sequence(sql, "min", market) > 1
                ? firstFrom(sql, market, Millis.NEVER)
                : Optional.of(new Position(Millis.NEVER, 1));
    }

    private static Optional<Position> firstFrom(Sql sql, MarketId market, long cutMillis) throws SQLException {
        return find(sql, " AND cut_ms >= ? ORDER BY cut_ms", market, cutMillis);
    }

    private static Optional<Position> find(Sql sql, String condition, MarketId market, long cutMillis)
            throws SQLException {
        return sql.first(
                SELECT + condition + " LIMIT 1",
                row -> new Position(row.getLong(1), row.getLong(2)),
                market,
                cutMillis);
    }

    private static long sequence(Sql sql, String aggregate, MarketId market) throws SQLException {
        return sql.number(
                "SELECT " + aggregate + "(sequence_number) FROM event_journal WHERE persistence_id = ?",
                Journal.persistenceId(market));
    }
}
