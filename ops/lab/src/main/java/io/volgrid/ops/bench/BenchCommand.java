package io.volgrid.ops.bench;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.ops.harness.LabFailure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs benchmarks by name. A missed target is reported, but only a wrong result fails the command. */
@Command(
        name = "bench",
        description = "Run the benchmarks, each beside its baseline.",
        footer = "%nExit status 1 means a wrong result, such as a lost tick. A missed target is only reported.")
public final class BenchCommand implements Subcommand {
    @Parameters(paramLabel = "NAME", description = "The benchmarks to run; all by default. See --list.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--list", description = "List the benchmarks without running them.")
    private boolean list;

    @Option(names = "--brief", description = "Only check that each one runs. The figures are meaningless.")
    private boolean brief;

    @Option(
            names = "--market-data",
            paramLabel = "DIR",
            description = "A folder of recorded data, with deribit-2023-04/ and snapshots/. Default: simulated data.")
    private @Nullable Path marketData;

    @Option(names = "--for", paramLabel = "DURATION", description = "How long to measure a load at a fixed rate.")
    private @Nullable String duration;

    @Option(
            names = "--folder",
            paramLabel = "DIR",
            description = "Where to put the embedded databases and input files, which are removed afterwards.")
    private Path folder = Path.of(System.getProperty("java.io.tmpdir"));

    private record Entry(String summary, Supplier<Benchmark> benchmark) {}

    private static Map<String, Entry> catalog() {
        Map<String, Entry> all = new LinkedHashMap<>();
        all.put("throughput", new Entry("ticks stored and applied a second", () -> new ThroughputBench()));
        all.put("latency", new Entry("cut to published value on three nodes", () -> new LatencyBench()));
        all.put("fast-cuts", new Entry("100 ms cuts on one node", () -> new FastCutsBench()));
        all.put("replay", new Entry("replay of a large file, whole process", () -> new ReplayBench()));
        all.put("kernels", new Entry("one BVX value, and one cut of five methods", BenchCommand::kernels));
        all.put("startup", new Entry("--version and calc, whole process", () -> new StartupBench()));
        all.put("demo", new Entry("the demo's first value and memory", () -> new DemoBench()));
        all.put("growth", new Entry("ten times the ticks, instruments and markets", () -> new GrowthBench()));
        all.put("soak", new Entry("the heap over a simulated month", () -> new SoakBench()));
        all.put("overload", new Entry("twice the load that a node can take", () -> new OverloadBench()));
        all.put("storage", new Entry("stored bytes a tick and a value", () -> new StorageBench()));
        all.put("restart", new Entry("a restart on ten times the history", () -> new RestartBench()));
        all.put("spread", new Entry("traffic, writes and shards on 1, 2, 3 and 5 nodes", () -> new SpreadBench()));
        all.put("reads", new Entry("reads of a latest value", () -> new ReadsBench()));
        all.put("streams", new Entry("1,000 streams at 1 s cuts", () -> new StreamsBench()));
        all.put("history", new Entry("a day by the minute from ten million values", () -> new HistoryBench()));
        return all;
    }

    private static Benchmark kernels() {
        if (BenchCommand.class.getResource("/org/openjdk/jmh/Main.class") == null) {
            return bench -> bench.report.line(
                    "  skipped: it needs JMH and finmath, which a release leaves out. Run ops/volgrid from a checkout.");
        }
        return new KernelsBench();
    }

    @Override
    public int run(Console console) throws Exception {
        Map<String, Entry> catalog = catalog();
        BenchReport report = new BenchReport(console, brief);
        if (list) {
            catalog.forEach((name, entry) -> report.line(String.format(Locale.ROOT, "%-12s%s", name, entry.summary())));
            return Console.DONE;
        }
        for (String name : names) {
            if (!catalog.containsKey(name)) {
                throw Spelling.unknown("benchmark", name, catalog.keySet());
            }
        }
        try (BenchRun bench = new BenchRun(report, marketData, durationMillis(), folder)) {
            report.header();
            int status = Console.DONE;
            for (String name : names.isEmpty() ? catalog.keySet() : names) {
                Entry entry = Objects.requireNonNull(catalog.get(name));
                report.line("\n" + name + ": " + entry.summary());
                try {
                    entry.benchmark().get().run(bench);
                } catch (LabFailure | CompletionException failure) {
                    console.warn(name + " failed: " + failure.getMessage());
                    status = Console.FAILED;
                }
            }
            return status;
        }
    }

    private OptionalLong durationMillis() {
        if (duration == null) {
            return OptionalLong.empty();
        }
        long millis = Durations.parseMillis(duration);
        if (millis < Millis.SECOND || millis > Millis.DAY) {
            throw new BadInputException("--for must be 1s to 1d, not " + Durations.format(millis));
        }
        return OptionalLong.of(millis);
    }
}
