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
import java.io.IOException;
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

    Config over(NodeConfigBuilder given) {
        given.addLocation(data, db);
        return given.over(config);
    }

    /** A command's work on the store, which gives its exit status. */
    interface Audit {
        int run(Store store) throws IOException;
    }

    /** Runs the audit, read-only, on a database that a node has written or is writing. Damage ends it with its cause. */
    int audit(Console console, Audit audit) throws IOException {
        NodeSettings settings = new NodeSettings(over(new NodeConfigBuilder(System.getenv())));
        Logging.configure(settings.root());
        try (Database database = Database.openReadOnly(settings.location())) {
            return audit.run(Store.on(database));
        } catch (StoredFormatException | StoreException e) {
            console.warn(String.valueOf(e.getMessage()));
            return Console.FAILED;
        }
    }

    static MarketId find(Store store, String name) {
        MarketId market = MarketId.parse(name);
        List<MarketId> known = store.markets().readable();
        if (!known.contains(market)) {
            throw Spelling.unknown(
                    "market", name, known.stream().map(MarketId::toString).toList());
        }
        return market;
    }
}
