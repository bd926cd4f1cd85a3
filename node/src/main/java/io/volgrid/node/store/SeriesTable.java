package io.volgrid.node.store;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.protocol.stored.StoredFormat;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The indices that have a history. */
public final class SeriesTable {
    private final Database database;

    /** An index's key in the table of values. A retired index keeps its history and publishes no more. */
    public record Key(long key, MarketId market, String index) {}

    public record Entry(Key key, IndexSpec spec, boolean retired) {}

    public SeriesTable(Database database) {
        this.database = database;
    }

    public List<Entry> all() {
        return database.read(sql -> sql.list(
                "SELECT series, market, index_id, format, spec, retired FROM index_series ORDER BY series",
                row -> new Entry(
                        new Key(row.getLong(1), MarketId.parse(row.getString(2)), row.getString(3)),
                        (IndexSpec) StoredFormat.read(row.getString(4), row.getBytes(5)),
                        row.getBoolean(6))));
    }

    public Optional<Key> find(MarketId market, String index) {
        return database.read(sql -> find(sql, market, index));
    }

    /** The index's key, made if need be. The definition replaces any earlier one. */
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

    /** Retires the market's indices but for these, and revives these. */
    public void keepOnly(MarketId market, List<String> indices) {
        Object[] parameters = Stream.concat(indices.stream(), Stream.of(market)).toArray();
        database.write(sql -> sql.update(
                "UPDATE index_series SET retired = (index_id NOT IN (" + Sql.placeholders(indices.size())
                        + ")) WHERE market = ?",
                parameters));
    }

    private static Optional<Key> find(Sql sql, MarketId market, String index) throws SQLException {
        return sql.first(
                "SELECT series FROM index_series WHERE market = ? AND index_id = ?",
                row -> new Key(row.getLong(1), market, index),
                market,
                index);
    }
}
