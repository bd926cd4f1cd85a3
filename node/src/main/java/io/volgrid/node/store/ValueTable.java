package io.volgrid.node.store;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.ValueCodec;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** Published values. Rows are only ever inserted; one row holds one cut, or a run of unavailable cuts. */
public final class ValueTable {
    private static final String SELECT =
            "SELECT time_ms, until_ms, status, reason, raw, spot, detail FROM index_value WHERE series = ?";

    private final Database database;
    private final Substitute substitute;

    /** Supplies the value at the first cut of a damaged row, or rethrows {@code damage}. */
    public interface Substitute {
        IndexValue valueAt(long cutMillis, StoredFormatException damage);
    }

    /**
     * A stored value.
     *
     * @param spot the market's spot at the cut: 0 if there was none or the market was not live
     * @param rulesRevision the revision of the warning rules that were applied; 0 if they were not all run
     */
    public record Row(IndexValue value, double spot, int rulesRevision) {}

    /**
     * An index's next rows.
     *
     * @param epoch that of the market's owner who calculated them
     * @param sequence the event of the market's log that closed the last of their cuts; 0 if it is not known
     */
    public record Insert(SeriesTable.Key series, long epoch, long sequence, List<Row> rows) {
        private String successorTag() {
            return Journal.ownerTag(series.market(), epoch + 1);
        }
    }

    /** Reading a damaged row throws a {@link StoredFormatException}. */
    public ValueTable(Database database) {
        this(database, (cutMillis, damage) -> {
            throw damage;
        });
    }

    public ValueTable(Database database, Substitute substitute) {
        this.database = database;
        this.substitute = substitute;
    }

    /**
     * Commits the inserts together, and returns those that were applied. An insert is dropped if its market has a newer
     * owner, or if the database has lost the event that it was calculated from. An existing row is kept: it was
     * calculated from the same log, so it is identical.
     */
    public List<Insert> insert(List<Insert> inserts) {
        Object[] successors =
                inserts.stream().map(Insert::successorTag).distinct().toArray();
        List<MarketId> markets = inserts.stream()
                .map(insert -> insert.series().market())
                .distinct()
                .toList();
        return database.write(sql -> {
            List<String> written = sql.list(
                    "SELECT tag FROM event_tag WHERE tag IN (" + Sql.placeholders(successors.length) + ")",
                    row -> row.getString(1),
                    successors);
            Map<MarketId, Long> lastEvents = Journal.lastSequences(sql, markets);
            List<Insert> allowed = inserts.stream()
                    .filter(insert -> !written.contains(insert.successorTag()))
                    .filter(insert -> insert.sequence()
                            <= lastEvents.getOrDefault(insert.series().market(), 0L))
                    .toList();
            List<List<?>> rows = new ArrayList<>();
            allowed.forEach(insert -> insert.rows().forEach(row -> rows.add(columns(insert.series(), row))));
            sql.updateEach(
                    "INSERT INTO index_value (series, time_ms, until_ms, status, reason, raw, spot, detail)"
                            + " VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                    rows);
            return allowed;
        });
    }

    public Optional<Row> atOrBefore(SeriesTable.Key series, long timeMillis) {
        return select(series, "time_ms <= ? ORDER BY time_ms DESC LIMIT 1", timeMillis).stream()
                .findFirst();
    }

    public Optional<Row> latest(SeriesTable.Key series) {
        return atOrBefore(series, Long.MAX_VALUE);
    }

    /** The last calculated value at or before the time, if it is recent enough for any setting to republish it. */
    public Optional<IndexValue> lastCalculated(SeriesTable.Key series, long timeMillis) {
        List<Row> found = select(
                series,
                "time_ms BETWEEN ? AND ? AND status = 'calculated' ORDER BY time_ms DESC LIMIT 1",
                timeMillis - MarketRules.MAX_REPUBLISH_MILLIS,
                timeMillis);
        return found.stream().findFirst().map(Row::value);
    }

    /** Rows that start between two times, inclusive, oldest first. */
    public List<Row> startingBetween(SeriesTable.Key series, long fromMillis, long toMillis, int limit) {
        return select(series, "time_ms BETWEEN ? AND ? ORDER BY time_ms LIMIT ?", fromMillis, toMillis, limit);
    }

    /** For each of the times, the last row that starts at or before it. Each row comes once, in no set order. */
    List<Row> atOrBeforeEach(SeriesTable.Key series, long[] timesMillis) {
        // Two queries: given one, PostgreSQL may choose to scan the index's whole history.
        String findStarts =
                "WITH wanted (time_ms) AS (VALUES " + String.join(",", Collections.nCopies(timesMillis.length, "(?)"))
                        + ") SELECT DISTINCT (SELECT v.time_ms FROM index_value v WHERE v.series = ? AND v.time_ms <= wanted.time_ms"
                        + " ORDER BY v.time_ms DESC LIMIT 1) FROM wanted";
        Object[] parameters = LongStream.concat(LongStream.of(timesMillis), LongStream.of(series.key()))
                .boxed()
                .toArray();
        long[] starts = database.read(sql -> sql.list(findStarts, row -> row.getLong(1), parameters)).stream()
                .mapToLong(Long::longValue)
                .toArray();
        return select(series, "time_ms IN (" + Sql.placeholders(starts.length) + ")", starts);
    }

    /** Decodes the rows after releasing the connection, because the substitute may need a connection too. */
    private List<Row> select(SeriesTable.Key series, String condition, long... numbers) {
        Object[] parameters = LongStream.concat(LongStream.of(series.key()), LongStream.of(numbers))
                .boxed()
                .toArray();
        List<Supplier<Row>> rows =
                database.read(sql -> sql.list(SELECT + " AND " + condition, row -> decoder(series, row), parameters));
        return rows.stream().map(Supplier::get).toList();
    }

    private static List<?> columns(SeriesTable.Key series, Row row) {
        IndexValue value = row.value();
        Reason reason = value.reason();
        return Arrays.asList(
                series.key(),
                value.timeMillis(),
                value.untilMillis() == value.timeMillis() ? null : value.untilMillis(),
                value.status().code(),
                reason == null ? null : reason.code(),
                value.raw(),
                row.spot(),
                ValueCodec.detail(value, row.rulesRevision()));
    }

    private Supplier<Row> decoder(SeriesTable.Key series, ResultSet row) throws SQLException {
        long timeMillis = row.getLong(1);
        long untilMillis = row.getObject(2) == null ? timeMillis : row.getLong(2);
        String status = row.getString(3);
        String reason = row.getString(4);
        Double raw = row.getObject(5) == null ? null : row.getDouble(5);
        double spot = row.getDouble(6);
        byte[] detail = row.getBytes(7);
        return () -> {
            try {
                ValueCodec.Decoded decoded = ValueCodec.read(
                        series.index(),
                        timeMillis,
                        untilMillis,
                        IndexValue.Status.valueOf(status.toUpperCase(Locale.ROOT)),
                        reason == null ? null : Reason.ofCode(reason),
                        raw,
                        detail);
                return new Row(decoded.value(), spot, decoded.rulesRevision());
            } catch (RuntimeException e) {
                // Damaged bytes can make a decoder throw anything.
                String damage = "the stored value of " + series.index() + " at " + Millis.iso(timeMillis)
                        + " is damaged: " + e.getMessage();
                IndexValue first = substitute.valueAt(timeMillis, new StoredFormatException(damage, e));
                return new Row(extendedTo(first, untilMillis), spot, 0);
            }
        };
    }

    private static IndexValue extendedTo(IndexValue first, long untilMillis) {
        return new IndexValue(
                first.index(),
                first.timeMillis(),
                untilMillis,
                first.intervalMillis(),
                first.status(),
                first.reason(),
                first.calculatedMillis(),
                first.reading());
    }
}
