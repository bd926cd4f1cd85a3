package io.volgrid.ops.cli;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.logging.Logging;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.Store;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where a node's data lives. */
final class StoreOptions {
    @Option(names = "--data", paramLabel = "DIR", description = "The folder of the embedded database (volgrid-data).")
    @Nullable
    Path data;

    @Option(
            names = "--db",
            paramLabel = "JDBC_URL",
            description = "A PostgreSQL database: jdbc:postgresql://HOST/NAME?user=USER.")
    @Nullable
    String db;

    @Option(names = "--config", paramLabel = "FILE", description = "A settings file (HOCON).")
    @Nullable
    Path config;

    Config over(GivenSettings given) {
        given.addLocation(data, db);
        return given.over(config);
    }

    /** Opens a database that a node has written, or is writing. */
    Database open() {
        NodeSettings settings = new NodeSettings(over(new GivenSettings(System.getenv())));
        Logging.configure(settings.root());
        return Database.openExisting(settings.location());
    }

    static MarketId find(Store store, String name) {
        MarketId market = MarketId.parse(name);
        List<MarketId> known = store.markets().all();
        if (!known.contains(market)) {
            throw Spelling.unknown(
                    "market", name, known.stream().map(MarketId::toString).toList());
        }
        return market;
    }
}
