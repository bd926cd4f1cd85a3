package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.MarketEvent;
import io.volgrid.protocol.stored.StoredFormat;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads markets' journals straight from the tables that akka-persistence-jdbc writes. */
public final class Journal {
    private static final int PAGE_EVENTS = 64;
    private static final int PAGE_BYTES = 256 * 1024;
    private static final String EVENT_COLUMNS = "sequence_number, event_ser_manifest, event_payload";

    private final Database database;

    /** An event with its sequence number. */
    public record Numbered(long sequence, MarketEvent event) {}

    /**
     * What the journal knew of an idempotency key.
     *
     * @param searchedSequence the search covered at least the events up to this one
     */
    public record KeySearch(long searchedSequence, MarketEvent.@Nullable Receipt receipt) {}

    public Journal(Database database) {
        this.database = database;
    }

    public static String persistenceId(MarketId market) {
        return "market|" + market;
    }

    /** Tags are written in the event's own transaction, and indexed. */
    public static Set<String> tags(MarketId market, MarketEvent event) {
        if (event instanceof MarketEvent.Appended appended) {
            return appended.receipts().stream().map(MarketEvent.Receipt::key).collect(Collectors.toSet());
        }
        return Set.of(ownerTag(market, ((MarketEvent.Owned) event).epoch()));
    }

    static String ownerTag(MarketId market, long epoch) {
        return market + "#" + epoch;
    }

    public static StoredFormatException missing(MarketId market, long sequence) {
        return new StoredFormatException("event " + sequence + " of " + market + " is missing");
    }

    /**
     * Some events from a sequence number on, with none missing; empty at the journal's end. A page stops before an
     * event that is missing or damaged, so that what lies before the damage can be read.
     *
     * @throws StoredFormatException if that is the first event asked for
     */
    public List<Numbered> page(MarketId market, long fromSequence) {
        int[] bytes = {0};
        List<Encoded> rows = database.read(sql -> sql.listWhile(
                "SELECT " + EVENT_COLUMNS + " FROM event_journal"
                        + " WHERE persistence_id = ? AND sequence_number >= ? ORDER BY sequence_number LIMIT "
                        + PAGE_EVENTS,
                Encoded::new,
                row -> {
                    bytes[0] += row.payload.length;
                    return bytes[0] < PAGE_BYTES;
                },
                persistenceId(market),
                fromSequence));
        List<Numbered> page = new ArrayList<>();
        try {
            for (Encoded row : rows) {
                if (row.sequence != fromSequence + page.size()) {
                    throw missing(market, fromSequence + page.size());
                }
                page.add(new Numbered(row.sequence, row.decode(market)));
            }
        } catch (StoredFormatException damage) {
            // Otherwise the caller meets it again when it asks for the next page.
            if (page.isEmpty()) {
                throw damage;
            }
        }
        return page;
    }

    /** Reads every event from that sequence number on, a page at a time. */
    public void forEach(MarketId market, long fromSequence, Consumer<Numbered> reader) {
        List<Numbered> page = page(market, fromSequence);
        while (!page.isEmpty()) {
            page.forEach(reader);
            page = page(market, page.get(page.size() - 1).sequence() + 1);
        }
    }

    /** The latest event; 0 for an empty journal. */
    public long lastSequence(MarketId market) {
        return database.read(sql -> lastSequence(sql, market));
    }

    /** The earliest event still kept; 0 for an empty journal. */
    public long firstSequence(MarketId market) {
        return database.read(sql -> sql.number(
                "SELECT min(sequence_number) FROM event_journal WHERE persistence_id = ?", persistenceId(market)));
    }

    /** Looks a hashed key up among all kept events. */
    public KeySearch search(MarketId market, String key) {
        return database.read(sql -> {
            long head = lastSequence(sql, market);
            Optional<MarketEvent.Appended> found = sql.first(
                    "SELECT " + EVENT_COLUMNS
                            + " FROM event_tag JOIN event_journal ON ordering = event_id WHERE tag = ?",
                    row -> (MarketEvent.Appended) new Encoded(row).decode(market),
                    key);
            return new KeySearch(
                    head,
                    found.stream()
                            .flatMap(event -> event.receipts().stream())
                            .filter(receipt -> receipt.key().equals(key))
                            .findFirst()
                            .orElse(null));
        });
    }

    private static long lastSequence(Sql sql, MarketId market) throws SQLException {
        return sql.number(
                "SELECT max(sequence_number) FROM event_journal WHERE persistence_id = ?", persistenceId(market));
    }

    /** An event's row, which can be decoded after the connection is given back. */
    private static final class Encoded {
        private final long sequence;
        private final String format;
        private final byte[] payload;

        Encoded(ResultSet row) throws SQLException {
            sequence = row.getLong(1);
            format = row.getString(2);
            payload = Objects.requireNonNullElse(row.getBytes(3), new byte[0]);
        }

        MarketEvent decode(MarketId market) {
            return DamagedRecords.decode("event " + sequence + " of " + market, () -> {
                MarketEvent event = (MarketEvent) Objects.requireNonNull(StoredFormat.read(format, payload));
                if (event instanceof MarketEvent.Appended appended) {
                    // Ticks are decoded on first use, which must be here for a failure to name its event.
                    appended.entries().ticks();
                }
                return event;
            });
        }
    }
}
