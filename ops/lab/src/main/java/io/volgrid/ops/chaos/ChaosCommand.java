package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.ops.harness.LogsOption;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs the seeded fault test, and exits with status 1 if any of its checks fails. */
@Command(
        name = "chaos",
        description = "Inject faults into a local cluster, then check that nothing was lost, doubled or changed.",
        footer = "%nRuns three nodes under load and its own PostgreSQL. Needs Linux. Exits 1 if a check fails.")
public final class ChaosCommand implements Subcommand {
    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Seeds the ticks, and the faults' order, target nodes and durations (1).")
    long seed = 1;

    @Option(names = "--faults", paramLabel = "N", description = "How many faults to inject (30).")
    int faults = 30;

    @Option(
            names = "--only",
            paramLabel = "FAULT",
            split = ",",
            description = "Inject only these kinds, such as kill-oldest or partition.")
    List<String> only = new ArrayList<>();

    @Option(
            names = "--calm",
            paramLabel = "DURATION",
            description = "First run this long without faults, and fail if a node is downed (0s).")
    String calm = "0s";

    @Option(
            names = "--rate",
            paramLabel = "N",
            description = "Quotes a second in each of the three posted markets (300).")
    int ticksPerSecond = 300;

    @Mixin
    private LogsOption logs = new LogsOption();

    @Override
    public int run(Console console) throws IOException {
        if (faults < 0 || ticksPerSecond < 1) {
            throw new BadInputException("--faults must be at least 0, and --rate at least 1");
        }
        List<Fault> kinds = only.isEmpty()
                ? List.of(Fault.values())
                : only.stream().map(Fault::parse).toList();
        ChaosRun.Plan plan =
                new ChaosRun.Plan(seed, Fault.plan(seed, faults, kinds), Durations.parseMillis(calm), ticksPerSecond);
        return logs.runAndReport("chaos", console, folder -> {
            ChaosRun.Outcome outcome = new ChaosRun(plan, folder, console::println).run();
            printStalls(outcome, console);
            console.println(summary(outcome));
            return outcome.violations();
        });
    }

    private static void printStalls(ChaosRun.Outcome outcome, Console console) {
        Map<String, List<Long>> stalls = new TreeMap<>();
        outcome.injected()
                .forEach(one -> stalls.computeIfAbsent(one.fault().code(), code -> new ArrayList<>())
                        .add(one.stallMillis()));
        stalls.put(ChaosRun.REJOIN, outcome.rejoinStallsMillis());
        stalls.values().removeIf(List::isEmpty);
        stalls.forEach((fault, millis) -> {
            List<Long> sorted = millis.stream().sorted().toList();
            double medianMillis = (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2.0;
            console.println(String.format(
                    Locale.ROOT,
                    "%-22s %3d times: median %5.1f s, worst %5.1f s",
                    fault,
                    sorted.size(),
                    medianMillis / 1e3,
                    sorted.get(sorted.size() - 1) / 1e3));
        });
    }

    private String summary(ChaosRun.Outcome outcome) {
        long ticks = 0;
        long values = 0;
        for (MarketResults market : outcome.markets()) {
            TickChecksums acknowledged = market.acknowledged();
            ticks += acknowledged == null ? 0 : acknowledged.ticks();
            values += market.history().values().stream().mapToLong(List::size).sum();
        }
        return "Seed " + seed + ": " + outcome.injected().size() + " faults, " + ticks + " acknowledged ticks ("
                + Math.round((double) ticks / outcome.seconds()) + " a second), " + values + " values.";
    }
}
