package io.volgrid.ops.bench;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.node.Node;
import io.volgrid.ops.command.Folders;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.Postgres;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;

/** One run of {@code bench}: the options, report, temporary folder and databases that its benchmarks share. */
final class BenchRun implements AutoCloseable {
    final BenchReport report;

    private final @Nullable Path marketData;
    private final OptionalLong durationMillis;
    private final Path scratch;
    private final Thread shutdownHook = new Thread(this::clean, "bench-stop");
    private @Nullable Postgres postgres;

    enum DatabaseKind {
        EMBEDDED("embedded"),
        POSTGRES("PostgreSQL");

        final String label;

        DatabaseKind(String label) {
            this.label = label;
        }
    }

    BenchRun(BenchReport report, @Nullable Path marketData, OptionalLong durationMillis, Path folder)
            throws IOException {
        if (marketData != null && !Files.isDirectory(marketData.resolve(BenchInputs.DAYS_FOLDER))) {
            throw new BadInputException("--market-data: there is no " + BenchInputs.DAYS_FOLDER + " in " + marketData);
        }
        this.report = report;

        this.marketData = marketData;
        this.durationMillis = durationMillis;
        scratch = Files.createTempDirectory(folder, "volgrid-bench-").toAbsolutePath();
        Runtime.getRuntime().addShutdownHook(shutdownHook);
    }

    boolean isBrief() {
        return report.brief();
    }

    /** Picks a size or count for a full run or for {@code --brief}. */
    int size(int fullValue, int briefValue) {
        return isBrief() ? briefValue : fullValue;
    }

    /** Options per market. Below the brief count, the chains have too few strikes for some methods. */
    int options() {
        return size(1_000, 400);
    }

    /** How long to measure a fixed-rate load, unless {@code --for} overrides it. */
    long loadMillis(int fullValue, int briefValue) {
        return durationMillis.orElse(size(fullValue, briefValue));
    }

    Optional<Path> marketData() {
        return Optional.ofNullable(marketData);
    }

    Path newFolder() {
        return Uncheck.get(() -> Files.createTempDirectory(scratch, ""));
    }

    /** Starts a node on an empty embedded database. The settings are HOCON. */
    Node startEmbeddedNode(String settings) {
        return InProcessCluster.startNode(newDatabase(DatabaseKind.EMBEDDED), settings);
    }

    /** Creates an empty database, and returns the node settings that select it. */
    synchronized Config newDatabase(DatabaseKind kind) {
        if (kind == DatabaseKind.EMBEDDED) {
            return ConfigFactory.parseMap(Map.of("volgrid.data", newFolder().toString()));
        }
        if (postgres == null) {
            postgres = Postgres.start();
        }
        return ConfigFactory.parseMap(Map.of("volgrid.db", postgres.newDatabase()));
    }

    /** The heap in use after a full collection. */
    static double liveHeapMegabytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
    }

    @Override
    public void close() {
        clean();
        Runtime.getRuntime().removeShutdownHook(shutdownHook);
    }

    private synchronized void clean() {
        if (postgres != null) {
            postgres.close();
            postgres = null;
        }
        Folders.delete(scratch);
    }
}
