package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.protocol.stored.MarketEvent;
import io.volgrid.protocol.stored.StoredFormat;
import io.volgrid.protocol.stored.StoredFormatException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads markets' journals straight from the tables that akka-persistence-jdbc writes. */
public final class Journal {
    private static final int PAGE_EVENTS = 64;
    private static final int PAGE_BYTES = 256 * 1024;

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

    /** Some events from a sequence number on, with none missing; empty at the journal's end. */
    public List<Numbered> page(MarketId market, long fromSequence) {
        int[] bytes = {0};
        List<Numbered> page = database.read(sql -> sql.listWhile(
                "SELECT sequence_number, event_ser_manifest, event_payload FROM event_journal"
                        + " WHERE persistence_id = ? AND sequence_number >= ? ORDER BY sequence_number LIMIT "
                        + PAGE_EVENTS,
                row -> {
                    byte[] payload = row.getBytes(3);
                    bytes[0] += payload.length;
                    return new Numbered(row.getLong(1), (MarketEvent) StoredFormat.read(row.getString(2), payload));
                },
                event -> bytes[0] < PAGE_BYTES,
                persistenceId(market),
                fromSequence));
        for (int i = 0; i < page.size(); i++) {
            if (page.get(i).sequence() != fromSequence + i) {
                throw new StoredFormatException("event " + (fromSequence + i) + " of " + market + " is missing");
            }
        }
        return page;
    }

    /** The earliest event still kept; 0 for an empty journal. */
    public long firstSequence(MarketId market) {
        return database.read(sql -> sql.number(
                "SELECT min(sequence_number) FROM event_journal WHERE persistence_id = ?", persistenceId(market)));
    }

    /** Looks a hashed key up among all kept events. */
    public KeySearch search(MarketId market, String key) {
        return database.read(sql -> {
            long head = sql.number(
                    "SELECT max(sequence_number) FROM event_journal WHERE persistence_id = ?", persistenceId(market));
            Optional<MarketEvent.Appended> found = sql.first(
                    "SELECT event_ser_manifest, event_payload FROM event_tag JOIN event_journal ON ordering = event_id WHERE tag = ?",
                    row -> (MarketEvent.Appended) StoredFormat.read(row.getString(1), row.getBytes(2)),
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
}
