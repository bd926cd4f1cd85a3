package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.LedgerSnapshot;
import io.volgrid.protocol.stored.StoredFormat;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the snapshots of markets' ledgers directly from the table that akka-persistence-jdbc writes. */
public record Snapshots(Database database) {

    /** The newest snapshot that can be read. Any later one is reported as damaged. */
    public Optional<LedgerSnapshot> latestReadable(MarketId market) {
        for (long sequence : sequences(market)) {
            Optional<LedgerSnapshot> snapshot = database.damagedRecords()
                    .skipIfDamaged(() -> read(market, sequence))
                    .flatMap(found -> found);
            if (snapshot.isPresent()) {
                return snapshot;
            }
        }
        return Optional.empty();
    }

    /** The error message for the market's newest unreadable snapshot, if there is one. */
    public Optional<String> damage(MarketId market) {
        try {
            sequences(market).forEach(sequence -> read(market, sequence));
            return Optional.empty();
        } catch (StoredFormatException damage) {
            return Optional.ofNullable(damage.getMessage());
        }
    }

    /** Keeps the two newest snapshots, in case the newest is damaged. */
    static int dropOld(Sql sql, MarketId market) throws SQLException {
        String id = Journal.persistenceId(market);
        long secondNewest = sql.number(
                "SELECT sequence_number FROM snapshot WHERE persistence_id = ?"
                        + " ORDER BY sequence_number DESC LIMIT 1 OFFSET 1",
                id);
        return sql.update("DELETE FROM snapshot WHERE persistence_id = ? AND sequence_number < ?", id, secondNewest);
    }

    private List<Long> sequences(MarketId market) {
        return database.read(sql -> sql.list(
                "SELECT sequence_number FROM snapshot WHERE persistence_id = ? ORDER BY sequence_number DESC",
                row -> row.getLong(1),
                Journal.persistenceId(market)));
    }

    /** Empty if the market's owner has just deleted the snapshot. */
    private Optional<LedgerSnapshot> read(MarketId market, long sequence) {
        return database.read(sql -> sql.first(
                "SELECT snapshot_ser_manifest, snapshot_payload FROM snapshot"
                        + " WHERE persistence_id = ? AND sequence_number = ?",
                row -> decode(market, sequence, row.getString(1), row.getBytes(2)),
                Journal.persistenceId(market),
                sequence));
    }

    private static LedgerSnapshot decode(MarketId market, long sequence, String format, byte[] payload) {
        return DamagedRecords.decode("the snapshot of " + market + " at event " + sequence, () -> {
            LedgerSnapshot snapshot = (LedgerSnapshot) StoredFormat.read(format, payload);
            if (Stream.of(snapshot.times(), snapshot.instruments(), snapshot.receipts(), snapshot.marks())
                    .anyMatch(Objects::isNull)) {
                throw new StoredFormatException("a part of it is missing");
            }
            if (snapshot.sequence() != sequence) {
                throw new StoredFormatException("it holds the state at event " + snapshot.sequence());
            }
            return snapshot;
        });
    }
}
