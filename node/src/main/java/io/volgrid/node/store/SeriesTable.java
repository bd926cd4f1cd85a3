package io.volgrid.node.store;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.StoredFormat;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The table of indices that have a history, with their definitions. */
public record SeriesTable(Database database) {
    /** A subquery for the last stored cut of the row {@code s} of this table. */
    static final String LAST_CUT =
            "SELECT coalesce(until_ms, time_ms) FROM index_value v WHERE v.series = s.series ORDER BY time_ms DESC LIMIT 1";

    /** An index's key in the table of values. A retired index keeps its history and publishes no more. */
    public record Key(long key, MarketId market, String index) {}

    public record Entry(Key key, IndexSpec spec, boolean retired) {}

    /** One market's indices. Throws a {@link StoredFormatException} if a definition among them is damaged. */
    public List<Entry> of(MarketId market) {
        return rows(" WHERE market = ?", market).stream().map(Supplier::get).toList();
    }

    /** The indices whose definitions can be read. A damaged one is reported, and rewritten at its next cut. */
    public List<Entry> readable() {
        return rows("").stream()
                .flatMap(row -> database.damagedRecords().skipIfDamaged(row).stream())
                .toList();
    }

    /** The end of the last row that starts at or before the time, even a damaged row; else {@link Millis#NEVER}. */
    public long lastCutMillis(Key series, long timeMillis) {
        return database.read(sql -> sql.first(
                        "SELECT coalesce(until_ms, time_ms) FROM index_value WHERE series = ? AND time_ms <= ?"
                                + " ORDER BY time_ms DESC LIMIT 1",
                        row -> row.getLong(1),
                        series.key(),
                        timeMillis))
                .orElse(Millis.NEVER);
    }

    /** The time at which the market's newest row of values starts; {@link Millis#NEVER} if it has none. */
    public long lastValueMillis(MarketId market) {
        return database.read(sql -> sql.number(
                "SELECT coalesce(max((SELECT max(time_ms) FROM index_value v WHERE v.series = s.series)), ?)"
                        + " FROM index_series s WHERE market = ?",
                Millis.NEVER,
                market));
    }

    /** The last stored cut of each of the market's indices, by id; {@link Millis#NEVER} for one that has none. */
    public Map<String, Long> lastCuts(MarketId market) {
        String query = "SELECT index_id, coalesce((" + LAST_CUT + "), ?) FROM index_series s WHERE market = ?";
        return database
                .read(sql -> sql.list(query, row -> Map.entry(row.getString(1), row.getLong(2)), Millis.NEVER, market))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    public Optional<Key> find(MarketId market, String index) {
        return database.read(sql -> find(sql, market, index));
    }

    /** Adds the index, or replaces its definition, and returns its key. */
    public Key register(MarketId market, String index, IndexSpec spec) {
        return database.write(sql -> {
            sql.update(
                    "INSERT INTO index_series (market, index_id, format, spec, retired) VALUES (?, ?, ?, ?, ?)"
                            + " ON CONFLICT (market, index_id) DO UPDATE SET format = excluded.format, spec = excluded.spec",
                    market,
                    index,
                    StoredFormat.nameOf(spec),
                    StoredFormat.write(spec),
                    false);
            return find(sql, market, index).orElseThrow();
        });
    }

    /** Marks these indices as active, and the market's other indices as retired. */
    public void keepOnly(MarketId market, List<String> indices) {
        Object[] parameters = Stream.concat(indices.stream(), Stream.of(market)).toArray();
        database.write(sql -> sql.update(
                "UPDATE index_series SET retired = (index_id NOT IN (" + Sql.placeholders(indices.size())
                        + ")) WHERE market = ?",
                parameters));
    }

    /** Rows are decoded lazily, so that a damaged row does not fail the others. */
    private List<Supplier<Entry>> rows(String condition, Object... parameters) {
        return database.read(sql -> sql.list(
                "SELECT series, market, index_id, format, spec, retired FROM index_series" + condition
                        + " ORDER BY series",
                SeriesTable::decoder,
                parameters));
    }

    private static Supplier<Entry> decoder(ResultSet row) throws SQLException {
        long key = row.getLong(1);
        String market = row.getString(2);
        String index = row.getString(3);
        String format = row.getString(4);
        byte[] spec = row.getBytes(5);
        boolean retired = row.getBoolean(6);
        return () -> DamagedRecords.decode(
                "the definition of " + index,
                () -> new Entry(
                        new Key(key, MarketId.parse(market), index),
                        (IndexSpec) Objects.requireNonNull(StoredFormat.read(format, spec)),
                        retired));
    }

    private static Optional<Key> find(Sql sql, MarketId market, String index) throws SQLException {
        return sql.first(
                "SELECT series FROM index_series WHERE market = ? AND index_id = ?",
                row -> new Key(row.getLong(1), market, index),
                market,
                index);
    }
}
