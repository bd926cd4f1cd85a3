package io.volgrid.node.store;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.binary.StoredFormatException;
import java.util.List;

/** The table of markets, with each market's last confirmed cut. */
public record MarketTable(Database database) {

    /** Throws a {@link StoredFormatException} if a name is damaged. */
    public List<MarketId> all() {
        return names().stream().map(MarketTable::parse).sorted().toList();
    }

    /** The markets whose names can be read. The others are reported as damaged. */
    public List<MarketId> readable() {
        return names().stream()
                .flatMap(name -> database.damagedRecords().skipIfDamaged(() -> parse(name)).stream())
                .toList();
    }

    private List<String> names() {
        return database.read(sql -> sql.list("SELECT market FROM market", row -> row.getString(1)));
    }

    private static MarketId parse(String name) {
        return DamagedRecords.decode("a name in the register of markets", () -> MarketId.parse(name));
    }

    /** Adds the market if it is new. False if that would exceed the limit. */
    public boolean register(MarketId market, int maxMarkets) {
        return database.write(sql -> {
            if (!database.isEmbedded()) {
                // Lock, so that two nodes cannot exceed the limit by inserting at once.
                sql.script("LOCK TABLE market IN SHARE ROW EXCLUSIVE MODE");
            }
            if (sql.number("SELECT count(*) FROM market WHERE market = ?", market) > 0) {
                return true;
            }
            return sql.number("SELECT count(*) FROM market") < maxMarkets
                    && sql.update("INSERT INTO market (market, confirmed_ms) VALUES (?, ?)", market, Millis.NEVER) == 1;
        });
    }

    /** Every cut up to this time is published. The time is saved periodically, so it may lag. */
    public long confirmedMillis(MarketId market) {
        return database.read(sql ->
                        sql.first("SELECT confirmed_ms FROM market WHERE market = ?", row -> row.getLong(1), market))
                .orElse(Millis.NEVER);
    }

    public void confirm(MarketId market, long cutMillis) {
        database.write(sql -> sql.update(
                "UPDATE market SET confirmed_ms = ? WHERE market = ? AND confirmed_ms < ?",
                cutMillis,
                market,
                cutMillis));
    }
}
