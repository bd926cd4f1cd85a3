package io.volgrid.ops.roll;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.ops.harness.LogsOption;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Rehearses the rolling upgrade, and exits with status 1 if any of its checks fails. */
@Command(
        name = "roll",
        description = "Upgrade a local cluster of an earlier release to this build during a push, then check it.",
        footer = "%nRuns the nodes and its own PostgreSQL. Needs Linux. Exits 1 if a check fails.")
public final class RollCommand implements Subcommand {
    @Option(names = "--release", required = true, paramLabel = "DIR", description = "The release's unpacked archive.")
    private Path release = Path.of("");

    @Parameters(paramLabel = "FILE", description = "The files to push. Default: simulated ticks of two markets.")
    private List<String> files = new ArrayList<>();

    @Option(names = "--nodes", paramLabel = "N", description = "How many nodes, 2 to 5 (3).")
    private int nodes = 3;

    @Option(names = "--every", paramLabel = "DURATION", description = "The interval between cuts (1s).")
    private String every = "1s";

    @Option(names = "--duration", paramLabel = "DURATION", description = "The span of the simulated ticks (10m).")
    private @Nullable String duration;

    @Mixin
    private LogsOption logs = new LogsOption();

    @Override
    public int run(Console console) throws IOException {
        long intervalMillis = FileOptions.parse("--every", every, Durations::parseMillis);
        if (nodes < 2 || nodes > 5) {
            throw new BadInputException("--nodes must be 2 to 5, not " + nodes);
        }
        if (duration != null && !files.isEmpty()) {
            throw new BadInputException("--duration is for simulated ticks, so it cannot be combined with files");
        }
        Release earlier = new Release(release);
        return logs.runAndReport("roll", console, folder -> {
            PushedTicks ticks = files.isEmpty()
                    ? PushedTicks.simulate(duration == null ? "10m" : duration, folder)
                    : PushedTicks.read(files, folder);
            return new RollRun(earlier, nodes, ticks, intervalMillis, folder, console::println).run();
        });
    }
}
