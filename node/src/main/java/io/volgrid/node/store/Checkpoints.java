package io.volgrid.node.store;

import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.LedgerSnapshot;
import io.volgrid.protocol.stored.StoredFormat;
import java.util.Optional;

/** Stores markets' checkpoints, and trims their logs for retention. */
public record Checkpoints(Database database) {
    private static final int EVENTS_PER_DELETE = 500;
    private static final String SELECT = "SELECT cut_ms, event_sequence, entry_offset, format, state,"
            + " EXISTS (SELECT 1 FROM event_journal WHERE persistence_id = ? AND sequence_number = event_sequence)"
            + " FROM market_checkpoint WHERE market = ?";
    private static final String AT_OR_BEFORE = SELECT + " AND cut_ms <= ? ORDER BY cut_ms DESC LIMIT 1";
    private static final String AFTER = SELECT + " AND cut_ms > ? ORDER BY cut_ms LIMIT 1";

    /** A checkpoint, and the log position at which to resume: an event, and an offset among its entries. */
    public record Placed(long sequence, int offset, Checkpoint checkpoint) {}

    /** Throws a {@link StoredFormatException} if that checkpoint is damaged. */
    public Optional<Placed> atOrBefore(MarketId market, long cutMillis) {
        return row(AT_OR_BEFORE, market, cutMillis).map(Encoded::decode);
    }

    /** Throws a {@link StoredFormatException} if that checkpoint is damaged. */
    public Optional<Placed> after(MarketId market, long cutMillis) {
        return row(AFTER, market, cutMillis).map(Encoded::decode);
    }

    /** The last usable checkpoint at or before the time. Damaged ones are reported and skipped. */
    public Optional<Placed> readableAtOrBefore(MarketId market, long cutMillis) {
        return firstReadable(AT_OR_BEFORE, market, cutMillis, -1);
    }

    /** The first usable checkpoint after the time. Damaged ones are reported and skipped. */
    public Optional<Placed> readableAfter(MarketId market, long cutMillis) {
        return firstReadable(AFTER, market, cutMillis, 0);
    }

    /** Stores the checkpoint, and drops the market's old snapshots. */
    public void save(MarketId market, Placed placed) {
        Checkpoint checkpoint = placed.checkpoint();
        byte[] state = StoredFormat.write(checkpoint);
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
            return Snapshots.dropOld(sql, market);
        });
    }

    /**
     * Deletes the events before the last checkpoint at or before the time. A dragged price depends on every earlier
     * tick, so the log can only be trimmed at a checkpoint. That checkpoint and a later snapshot replace the deleted
     * events, so both must be readable.
     */
    public void trimBefore(MarketId market, long cutMillis) {
        long snapshotSequence = new Snapshots(database)
                .latestReadable(market)
                .map(LedgerSnapshot::sequence)
                .orElse(0L);
        Optional<Long> latestMillis = database.read(sql -> sql.first(
                "SELECT cut_ms FROM market_checkpoint WHERE market = ? AND cut_ms <= ? AND event_sequence <= ?"
                        + " ORDER BY cut_ms DESC LIMIT 1",
                row -> row.getLong(1),
                market,
                cutMillis,
                snapshotSequence));
        latestMillis
                .flatMap(millis -> readableAtOrBefore(market, millis))
                .ifPresent(kept -> deleteBefore(market, kept));
    }

    private void deleteBefore(MarketId market, Placed kept) {
        String id = Journal.persistenceId(market);
        database.write(sql -> sql.update(
                "DELETE FROM market_checkpoint WHERE market = ? AND cut_ms < ?",
                market,
                kept.checkpoint().cutMillis()));
        // Delete in small transactions, so that the market's own writes are not blocked for long.
        long firstSequence = new Journal(database).firstSequence(market);
        for (long from = firstSequence; from < kept.sequence(); from += EVENTS_PER_DELETE) {
            long end = Math.min(kept.sequence(), from + EVENTS_PER_DELETE);
            database.write(sql ->
                    sql.update("DELETE FROM event_journal WHERE persistence_id = ? AND sequence_number < ?", id, end));
            database.reclaimSpace();
        }
    }

    /** After a damaged checkpoint, repeats the query at that checkpoint's time plus {@code stepMillis}. */
    private Optional<Placed> firstReadable(String query, MarketId market, long cutMillis, long stepMillis) {
        Optional<Encoded> row = row(query, market, cutMillis);
        while (row.isPresent()) {
            Optional<Placed> placed = database.damagedRecords().skipIfDamaged(row.get()::decodeForResuming);
            if (placed.isPresent()) {
                return placed;
            }
            row = row(query, market, row.get().cutMillis + stepMillis);
        }
        return Optional.empty();
    }

    private Optional<Encoded> row(String query, MarketId market, long cutMillis) {
        Sql.Row<Encoded> copy = row -> new Encoded(
                market,
                row.getLong(1),
                row.getLong(2),
                row.getInt(3),
                row.getString(4),
                row.getBytes(5),
                row.getBoolean(6));
        return database.read(sql -> sql.first(query, copy, Journal.persistenceId(market), market, cutMillis));
    }

    /** A checkpoint's row, copied so that it can be decoded after the connection is released. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Encoded(
            MarketId market, long cutMillis, long sequence, int offset, String format, byte[] state, boolean hasEvent) {

        Placed decode() {
            return DamagedRecords.decode(name(), () -> {
                Checkpoint checkpoint = (Checkpoint) StoredFormat.read(format, state);
                if (checkpoint.cutMillis() != cutMillis || offset < 0) {
                    throw new StoredFormatException("its time or its place in the log is wrong");
                }
                // A record with a missing field still decodes. Starting an engine from it detects that.
                new MarketEngine(market, checkpoint);
                return new Placed(sequence, offset, checkpoint);
            });
        }

        /** Also checks that the event at which to resume exists. */
        Placed decodeForResuming() {
            if (!hasEvent) {
                throw new StoredFormatException(name() + " points to event " + sequence + ", which is missing");
            }
            return decode();
        }

        private String name() {
            return "the checkpoint of " + market + " at " + Millis.iso(cutMillis);
        }
    }
}
