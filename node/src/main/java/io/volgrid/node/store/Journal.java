package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.MarketEvent;
import io.volgrid.protocol.stored.StoredFormat;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads markets' events directly from the tables that akka-persistence-jdbc writes. */
public record Journal(Database database) {
    static final String PERSISTENCE_ID_PREFIX = "market|";

    private static final int EVENTS_PER_PAGE = 64;
    private static final int BYTES_PER_PAGE = 256 * 1024;
    private static final String EVENT_COLUMNS = "sequence_number, event_ser_manifest, event_payload";

    /** The query finds the page's end from the events' sizes, because the driver fetches every row that it selects. */
    private static final String PAGE = "SELECT " + EVENT_COLUMNS + " FROM event_journal"
            + " WHERE persistence_id = ? AND sequence_number BETWEEN ? AND (SELECT max(sequence_number) FROM"
            + " (SELECT sequence_number, sum(bytes) OVER (ORDER BY sequence_number) - bytes AS bytes_before FROM"
            + " (SELECT sequence_number, length(event_payload) AS bytes FROM event_journal"
            + " WHERE persistence_id = ? AND sequence_number >= ? ORDER BY sequence_number LIMIT " + EVENTS_PER_PAGE
            + ") sizes"
            + ") sums WHERE bytes_before < " + BYTES_PER_PAGE + ") ORDER BY sequence_number";

    /** An event with its sequence number. */
    public record Numbered(long sequence, MarketEvent event) {}

    /** The result of looking up an idempotency key in the events up to at least {@code searchedSequence}. */
    public record KeySearch(long searchedSequence, MarketEvent.@Nullable Receipt receipt) {}

    public static String persistenceId(MarketId market) {
        return PERSISTENCE_ID_PREFIX + market;
    }

    /** An event's idempotency keys, or its owner tag. Tags are indexed, and written in the event's transaction. */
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
     * Consecutive events from a sequence number on; empty at the journal's end. A page stops before a missing or
     * damaged event, so that the events before it can still be read.
     *
     * @throws StoredFormatException if the first requested event is missing or damaged
     */
    public List<Numbered> page(MarketId market, long fromSequence) {
        String id = persistenceId(market);
        List<Encoded> rows = database.read(sql -> sql.list(PAGE, Encoded::new, id, fromSequence, id, fromSequence));
        List<Numbered> page = new ArrayList<>();
        try {
            for (Encoded row : rows) {
                if (row.sequence != fromSequence + page.size()) {
                    throw missing(market, fromSequence + page.size());
                }
                page.add(new Numbered(row.sequence, row.decode(market)));
            }
        } catch (StoredFormatException damage) {
            // If the page has events, the caller gets this exception when it asks for the next page.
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

    /** The last sequence number; 0 for an empty journal. */
    public long lastSequence(MarketId market) {
        return database.read(sql -> sequence(sql, "max", market));
    }

    /** The first sequence number that retention has kept; 0 for an empty journal. */
    public long firstSequence(MarketId market) {
        return database.read(sql -> sequence(sql, "min", market));
    }

    /** Looks up a hashed idempotency key in all stored events. */
    public KeySearch search(MarketId market, String key) {
        return database.read(sql -> {
            long head = sequence(sql, "max", market);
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

    /** Each market's last sequence number, in one query. */
    static Map<MarketId, Long> lastSequences(Sql sql, List<MarketId> markets) throws SQLException {
        String column = "(SELECT max(sequence_number) FROM event_journal WHERE persistence_id = ?)";
        Sql.Row<Map<MarketId, Long>> byMarket = row -> {
            Map<MarketId, Long> sequences = new HashMap<>();
            for (int i = 0; i < markets.size(); i++) {
                sequences.put(markets.get(i), row.getLong(i + 1));
            }
            return sequences;
        };
        return sql.first(
                        "SELECT " + String.join(",", Collections.nCopies(markets.size(), column)),
                        byMarket,
                        markets.stream().map(Journal::persistenceId).toArray())
                .orElseThrow();
    }

    static long sequence(Sql sql, String minOrMax, MarketId market) throws SQLException {
        String query = "SELECT " + minOrMax + "(sequence_number) FROM event_journal WHERE persistence_id = ?";
        return sql.number(query, persistenceId(market));
    }

    /** An event's row, copied so that it can be decoded after the connection is released. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Encoded(long sequence, String format, byte[] payload) {
        Encoded(ResultSet row) throws SQLException {
            this(row.getLong(1), row.getString(2), Objects.requireNonNullElse(row.getBytes(3), new byte[0]));
        }

        MarketEvent decode(MarketId market) {
            return DamagedRecords.decode("event " + sequence + " of " + market, () -> {
                MarketEvent event = (MarketEvent) Objects.requireNonNull(StoredFormat.read(format, payload));
                if (event instanceof MarketEvent.Appended appended) {
                    // Ticks are decoded lazily. Force that here, so that a failure names its event.
                    appended.entries().ticks();
                }
                return event;
            });
        }
    }
}
