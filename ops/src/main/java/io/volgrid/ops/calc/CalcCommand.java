package io.volgrid.ops.calc;

import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.engine.SingleCut;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Lines;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.protocol.values.ExplanationJson;
import io.volgrid.protocol.values.ValueCsv;
import io.volgrid.protocol.values.ValueJson;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "calc", description = "Calculate the indices at the last tick's time, or at --at.")
public final class CalcCommand implements Subcommand {

    @Option(names = "--explain", description = "Show each strike's contribution, or why it was left out.")
    private boolean explain;

    @Option(names = "--every", paramLabel = "DURATION", description = EngineOptions.MAX_AGE_HELP)
    private @Nullable String every;

    @Mixin
    private IndexOptions indices = new IndexOptions();

    @Mixin
    private EngineOptions options = new EngineOptions();

    @Override
    public int run(Console console) {
        return calculate(console, options, indices.addTo(options.plan(every)), explain);
    }

    static int calculate(Console console, EngineOptions options, IndexPlan.Builder plan, boolean explain) {
        Advice advice = new Advice();
        List<SingleCut.Result> results = options.cut(console, plan, advice);
        try (Lines out = new Lines(console)) {
            switch (options.format()) {
                case TABLE -> printTables(results, explain, out);
                case CSV -> printCsv(results, explain, out);
                case JSON ->
                    results.forEach(result ->
                            out.add(explain ? ExplanationJson.text(result.explain()) : ValueJson.text(result.value())));
            }
        }
        advice.messages(results).forEach(console::warn);
        return results.stream().anyMatch(result -> result.value().raw() != null) ? Console.DONE : Console.FAILED;
    }

    private static void printTables(List<SingleCut.Result> results, boolean explain, Lines out) {
        ValueTables.printValues(results.stream().map(SingleCut.Result::value).toList(), out);
        if (explain) {
            results.forEach(result -> ValueTables.printStrikes(result.explain(), out));
        }
    }

    private static void printCsv(List<SingleCut.Result> results, boolean explain, Lines out) {
        out.add(explain ? ValueTables.STRIKES_HEADER : ValueCsv.HEADER);
        for (SingleCut.Result result : results) {
            if (explain) {
                ValueTables.printStrikesAsCsv(result.explain(), out);
            } else {
                out.add(ValueCsv.row(result.value()));
            }
        }
    }
}
