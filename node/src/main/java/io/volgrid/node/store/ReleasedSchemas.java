package io.volgrid.node.store;

import io.volgrid.calculators.model.BadInputException;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;

/** Checks that a database has a schema that this version can read without migrating it. */
final class ReleasedSchemas {
    private record Migration(String version, int checksum, boolean success) {}

    /** Flyway's history for each released schema. For a new migration, add a list and keep the old ones. */
    private static final List<List<Migration>> RELEASED = List.of(List.of(new Migration("1", -288_872_687, true)));

    private static final String TABLES =
            "event_journal, event_tag, snapshot, market, market_checkpoint, index_series, index_value";

    private ReleasedSchemas() {}

    /** Throws a {@link BadInputException} unless the schema is a released one. Writes nothing. */
    static void check(DataSource source, Location location) {
        String place =
                location instanceof Location.Folder folder ? folder.path().toString() : location.toString();
        try {
            List<Migration> history = Database.run(source, sql -> history(sql, location instanceof Location.Folder));
            if (history.isEmpty()) {
                throw new BadInputException("there is no volgrid database in " + place);
            }
            if (!RELEASED.contains(history)) {
                throw new BadInputException("cannot use the schema of the database in " + place + ": it is at version "
                        + history.get(history.size() - 1).version()
                        + ", and is not one that this or an earlier release of volgrid wrote");
            }
            Database.run(source, sql -> sql.number("SELECT 1 FROM " + TABLES + " WHERE 1 = 0"));
        } catch (StoreException e) {
            throw new BadInputException("cannot read the database in " + place + ": " + e.databaseMessage());
        }
    }

    private static List<Migration> history(Sql sql, boolean embedded) throws SQLException {
        long tables = sql.number(
                embedded
                        ? "SELECT count(*) FROM sqlite_master WHERE name = 'flyway_schema_history'"
                        : "SELECT count(to_regclass('flyway_schema_history'))");
        return tables == 0
                ? List.of()
                : sql.list(
                        "SELECT version, checksum, success FROM flyway_schema_history WHERE version IS NOT NULL"
                                + " ORDER BY installed_rank",
                        row -> new Migration(row.getString(1), row.getInt(2), row.getBoolean(3)));
    }
}
