package io.volgrid.ops.bench;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.ops.harness.Postgres;
import io.volgrid.ops.harness.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What the benchmarks of one run share: its options, its report, scratch space and the databases. */
final class BenchRun implements AutoCloseable {
    final BenchReport report;

    private final boolean brief;
    private final @Nullable Path marketData;
    private final OptionalLong durationMillis;
    private final Path scratch;
    private final Thread cleaner = new Thread(this::clean, "bench-stop");
    private @Nullable Postgres postgres;

    /** The two databases that a node runs on. */
    enum Storing {
        EMBEDDED("embedded"),
        POSTGRES("PostgreSQL");

        final String label;

        Storing(String label) {
            this.label = label;
        }
    }

    BenchRun(BenchReport report, boolean brief, @Nullable Path marketData, OptionalLong durationMillis, Path folder)
            throws IOException {
        if (marketData != null && !Files.isDirectory(marketData.resolve(BenchInputs.DAYS_FOLDER))) {
            throw new BadInputException("--market-data: there is no " + BenchInputs.DAYS_FOLDER + " in " + marketData);
        }
        this.report = report;
        this.brief = brief;
        this.marketData = marketData;
        this.durationMillis = durationMillis;
        scratch = Files.createTempDirectory(folder, "volgrid-bench-").toAbsolutePath();
        Runtime.getRuntime().addShutdownHook(cleaner);
    }

    boolean isBrief() {
        return brief;
    }

    /** The first size in a real run, the second in a brief one. */
    int size(int full, int briefly) {
        return brief ? briefly : full;
    }

    /** A market's options. With fewer than in a brief run, the chains are too thin for some methods. */
    int options() {
        return size(1_000, 400);
    }

    /** How long to measure a load at a fixed rate. */
    long loadMillis(int full, int briefly) {
        return durationMillis.orElse(size(full, briefly));
    }

    Optional<Path> marketData() {
        return Optional.ofNullable(marketData);
    }

    Path newFolder() {
        try {
            return Files.createTempDirectory(scratch, "");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A node's settings for an empty database. */
    synchronized Config newDatabase(Storing storing) {
        if (storing == Storing.EMBEDDED) {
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
        Runtime.getRuntime().removeShutdownHook(cleaner);
    }

    private synchronized void clean() {
        if (postgres != null) {
            postgres.close();
            postgres = null;
        }
        Scratch.delete(scratch);
    }
}
