package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds each day's range of events in a market's log. It reads only the checkpoints' positions, so it is cheap. */
public record LogDays(Database database) {

    /** The events from one sequence number up to, but not including, another. */
    public record Range(long fromSequence, long endSequence) {}

    private record Position(long cutMillis, long sequence) {}

    /**
     * Consecutive ranges that hold all stored events of the cuts between the times. Each ends at the first checkpoint
     * of a UTC day, or at the log's end, so overlapping queries return the same ranges.
     */
    public List<Range> covering(MarketId market, long fromMillis, long toMillis) {
        return database.read(sql -> {
            List<Range> ranges = new ArrayList<>();
            Optional<Position> next = start(sql, market, Millis.floor(fromMillis, Millis.DAY));
            while (next.isPresent() && next.get().cutMillis() <= toMillis) {
                Position from = next.get();
                next = firstFrom(sql, market, Millis.ceil(from.cutMillis() + 1, Millis.DAY));
                long end = next.isPresent() ? next.get().sequence() : Journal.sequence(sql, "max", market) + 1;
                ranges.add(new Range(from.sequence(), end));
            }
            return ranges;
        });
    }

    /** The last checkpoint at or before the time, or else the start of the stored log. */
    private static Optional<Position> start(Sql sql, MarketId market, long cutMillis) throws SQLException {
        Optional<Position> before = find(sql, " AND cut_ms <= ? ORDER BY cut_ms DESC", market, cutMillis);
        if (before.isPresent()) {
            return before;
        }
        // With retention, the events before the first checkpoint are deleted, or about to be.
        return Journal.sequence(sql, "min", market) > 1
                ? firstFrom(sql, market, Millis.NEVER)
                : Optional.of(new Position(Millis.NEVER, 1));
    }

    private static Optional<Position> firstFrom(Sql sql, MarketId market, long cutMillis) throws SQLException {
        return find(sql, " AND cut_ms >= ? ORDER BY cut_ms", market, cutMillis);
    }

    private static Optional<Position> find(Sql sql, String condition, MarketId market, long cutMillis)
            throws SQLException {
        String query = "SELECT cut_ms, event_sequence FROM market_checkpoint WHERE market = ?" + condition + " LIMIT 1";
        return sql.first(query, row -> new Position(row.getLong(1), row.getLong(2)), market, cutMillis);
    }
}
