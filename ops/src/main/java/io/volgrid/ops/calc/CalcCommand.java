package io.volgrid.ops.calc;

import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.engine.SingleCut;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Format;
import io.volgrid.ops.command.Lines;
import io.volgrid.protocol.values.ExplanationJson;
import io.volgrid.protocol.values.ValueCsv;
import io.volgrid.protocol.values.ValueJson;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "calc", description = "Calculate the indices at the last tick's time, or at --at.")
public final class CalcCommand implements Callable<Integer> {
    private final Console console;

    @Option(names = "--explain", description = "Add each strike's part in the value, or why it was left out.")
    private boolean explains;

    @Option(
            names = "--every",
            paramLabel = "DURATION",
            description = "Accept market data as old as a series at this interval would; otherwise 30s.")
    private @Nullable String every;

    @Mixin
    private IndexOptions indices = new IndexOptions();

    @Mixin
    private EngineOptions options = new EngineOptions();

    @Mixin
    private FileOptions files = new FileOptions();

    public CalcCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        return calculate(console, files, indices.addTo(options.plan(files, every)), options.format(), explains);
    }

    static int calculate(Console console, FileOptions files, IndexPlan.Builder plan, Format format, boolean explains) {
        Advice advice = new Advice();
        List<SingleCut.Result> results = EngineOptions.cut(console, files, plan, advice);
        try (Lines out = new Lines(console.out())) {
            switch (format) {
                case TABLE -> printTables(results, explains, out);
                case CSV -> printCsv(results, explains, out);
                case JSON ->
                    results.forEach(result -> out.add(
                            explains ? ExplanationJson.text(result.explain()) : ValueJson.text(result.value())));
            }
        }
        advice.on(results).forEach(console::warn);
        return results.stream().anyMatch(result -> result.value().raw() != null) ? Console.DONE : Console.FAILED;
    }

    private static void printTables(List<SingleCut.Result> results, boolean explains, Lines out) {
        ValueTables.printValues(results.stream().map(SingleCut.Result::value).toList(), out);
        if (explains) {
            results.forEach(result -> ValueTables.printStrikes(result.explain(), out));
        }
    }

    private static void printCsv(List<SingleCut.Result> results, boolean explains, Lines out) {
        out.add(explains ? ValueTables.STRIKES_HEADER : ValueCsv.HEADER);
        for (SingleCut.Result result : results) {
            if (explains) {
                ValueTables.printStrikesAsCsv(result.explain(), out);
            } else {
                out.add(ValueCsv.row(result.value()));
            }
        }
    }
}
