package io.volgrid.node.store;

/** The tables of one database. */
public record Store(
        Database database,
        Journal journal,
        Checkpoints checkpoints,
        MarketTable markets,
        SeriesTable series,
        ValueTable values) {
    public static Store on(Database database) {
        return new Store(
                database,
                new Journal(database),
                new Checkpoints(database),
                new MarketTable(database),
                new SeriesTable(database),
                new ValueTable(database));
    }

    public Snapshots snapshots() {
        return new Snapshots(database);
    }

    public DamagedRecords damagedRecords() {
        return database.damagedRecords();
    }

    public RollbackCheck rollbackCheck() {
        return database.rollbackCheck();
    }

    public FailedWrites failedWrites() {
        return database.failedWrites();
    }
}
