package io.volgrid.ops.chaos;

import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.NodeSettings;
import io.volgrid.node.logging.Logging;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.harness.Scratch;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "chaos",
        description =
                "Harm a loaded three-node cluster on loopback, then check that nothing was lost, doubled or changed.",
        footer = "%nIt starts its own PostgreSQL, and needs Linux. Exit 1 if a check fails.")
public final class ChaosCommand implements Callable<Integer> {
    @Option(
            names = "--seed",
            paramLabel = "N",
            description = "Decides the markets, the faults' order, victims and lengths (1).")
    long seed = 1;

    @Option(names = "--faults", paramLabel = "N", description = "How many faults (30).")
    int faults = 30;

    @Option(
            names = "--only",
            paramLabel = "FAULT",
            split = ",",
            description = "Only these kinds, such as kill-oldest or partition.")
    List<String> only = new ArrayList<>();

    @Option(
            names = "--calm",
            paramLabel = "DURATION",
            description = "A stretch without faults first, in which no node may be downed (0s).")
    String calm = "0s";

    @Option(names = "--rate", paramLabel = "N", description = "Quotes a second in each of the three markets (300).")
    int ticksPerSecond = 300;

    @Option(
            names = "--logs",
            paramLabel = "DIR",
            description = "Keep the nodes' logs and the exports here. A failed run always keeps them.")
    @Nullable
    Path logs;

    private final Console console;

    public ChaosCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws IOException {
        if (faults < 0 || ticksPerSecond < 1) {
            throw new BadInputException("--faults must be at least 0, and --rate at least 1");
        }
        ChaosRun.Plan plan =
                new ChaosRun.Plan(seed, Fault.plan(seed, faults, kinds()), Durations.parseMillis(calm), ticksPerSecond);
        Logging.configure(new NodeSettings(ConfigFactory.empty()).root());
        PrintWriter out = new PrintWriter(console.out(), true, StandardCharsets.UTF_8);
        Path folder = logs == null ? Scratch.folder("volgrid-chaos") : Files.createDirectories(logs);
        List<String> violations;
        try {
            ChaosRun.Outcome outcome = new ChaosRun(plan, folder, out::println).run();
            summarise(outcome, out);
            violations = outcome.violations();
        } catch (Scratch.GaveUp | CompletionException e) {
            violations = List.of(String.valueOf(e.getMessage()));
        }
        if (!violations.isEmpty()) {
            violations.forEach(violation -> out.println("FAILED " + violation));
            out.println("The logs are in " + folder);
            return Console.FAILED;
        }
        out.println("Nothing was lost, doubled or changed.");
        if (logs == null) {
            Scratch.delete(folder);
        }
        return Console.DONE;
    }

    private List<Fault> kinds() {
        Map<String, Fault> known = Stream.of(Fault.values()).collect(Collectors.toMap(Fault::code, fault -> fault));
        return only.isEmpty()
                ? List.of(Fault.values())
                : only.stream()
                        .map(code -> Optional.ofNullable(known.get(code))
                                .orElseThrow(() -> Spelling.unknown("fault", code, known.keySet())))
                        .toList();
    }

    private void summarise(ChaosRun.Outcome outcome, PrintWriter out) {
        out.println(String.format(
                Locale.ROOT,
                "Seed %d: %d faults, %d acknowledged ticks, %d values.",
                seed,
                outcome.injected().size(),
                outcome.evidence().stream()
                        .mapToLong(market -> market.acknowledged().ticks())
                        .sum(),
                outcome.evidence().stream()
                        .flatMap(market -> market.history().values().stream())
                        .mapToLong(List::size)
                        .sum()));
    }
}
