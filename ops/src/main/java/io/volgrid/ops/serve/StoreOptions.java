package io.volgrid.ops.serve;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.logging.Logging;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.StoreException;
import io.volgrid.ops.command.Console;
import io.volgrid.protocol.binary.StoredFormatException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that locate a node's database and settings file. */
final class StoreOptions {
    @Option(names = "--data", paramLabel = "DIR", description = "The folder of the embedded database (volgrid-data).")
    private @Nullable Path data;

    @Option(
            names = "--db",
            paramLabel = "JDBC_URL",
            description = "A PostgreSQL database: jdbc:postgresql://HOST/NAME?user=USER.")
    private @Nullable String db;

    @Option(names = "--config", paramLabel = "FILE", description = "A settings file (HOCON).")
    private @Nullable Path config;

    Config build(NodeConfigBuilder settings) {
        settings.addLocation(data, db);
        return settings.build(config);
    }

    /**
     * Opens the database read-only, which is safe beside a running node, and returns the action's exit code. A damaged
     * record or a database error is reported as a failure.
     */
    int withStore(Console console, ToIntFunction<Store> action) {
        NodeSettings settings = new NodeSettings(build(new NodeConfigBuilder(System.getenv())));
        Logging.configure(settings.root());
        try (Database database = Database.openReadOnly(settings.location())) {
            return action.applyAsInt(Store.on(database));
        } catch (StoredFormatException | StoreException e) {
            console.warn(String.valueOf(e.getMessage()));
            return Console.FAILED;
        }
    }

    static MarketId findMarket(Store store, String name) {
        MarketId market = MarketId.parse(name);
        List<MarketId> known = store.markets().readable();
        if (!known.contains(market)) {
            throw Spelling.unknown(
                    "market", name, known.stream().map(MarketId::toString).toList());
        }
        return market;
    }
}
