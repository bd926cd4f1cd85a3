package io.volgrid.ops.calc;

import io.volgrid.calculators.engine.Engine;
import io.volgrid.calculators.engine.Replay;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Lines;
import io.volgrid.ops.command.Progress;
import io.volgrid.ops.command.Subcommand;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "replay", description = "Calculate the series: one row for each index and each cut.")
public final class ReplayCommand implements Subcommand {

    @Option(names = "--every", paramLabel = "DURATION", description = "The interval between cuts. Default: 1s.")
    private @Nullable String every;

    @Mixin
    private IndexOptions indices = new IndexOptions();

    @Mixin
    private EngineOptions options = new EngineOptions();

    @Override
    public int run(Console console) {
        Engine engine = EngineOptions.engine(console, indices.addTo(options.plan(every)));
        boolean isLive = options.files().paths().contains(FileOptions.STANDARD_INPUT);
        SeriesSummary summary = new SeriesSummary();
        try (Lines out = new Lines(console)) {
            SeriesPrinter printer = new SeriesPrinter(options.format(), out);
            Consumer<IndexValue> values = printer.andThen(summary);
            Replay replay = isLive ? engine.startLive(values) : engine.startReplay(values);
            options.files().read(console, new Progress(console.err(), "replaying", true), (tick, from) -> {
                replay.accept(tick);
                if (isLive) {
                    printer.flush();
                }
            });
            replay.finish();
            printer.finish();
        }
        return summary.report(console);
    }
}
