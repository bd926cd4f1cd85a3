package io.volgrid.ops.calc;

import static com.typesafe.config.ConfigValueFactory.fromAnyRef;

import com.typesafe.config.Config;
import io.volgrid.calculators.engine.Engine;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.engine.SingleCut;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Format;
import io.volgrid.ops.command.Progress;
import io.volgrid.protocol.settings.IndexSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that all calculating commands share, and the engine that they configure. */
final class EngineOptions {
    /** The help for {@code --every} in a command that makes one cut. */
    static final String MAX_AGE_HELP = "Accept market data as old as a series at this interval would. Default: 30s.";

    @Option(names = "--format", paramLabel = "table|json|csv", description = "json prints one object per line.")
    private Format format = Format.TABLE;

    @Option(names = "--rate", paramLabel = "FRACTION", description = "A flat interest rate, such as 0.043.")
    private @Nullable String rate;

    @Mixin
    private FileOptions files = new FileOptions();

    FileOptions files() {
        return files;
    }

    Format format() {
        return format;
    }

    /** The plan from the settings file and these options. {@code every} overrides the file's interval. */
    IndexPlan.Builder plan(@Nullable String every) {
        Config config = files.config();
        IndexPlan.Builder plan =
                every == null ? IndexPlan.builder() : FileOptions.parse("--every", every, EngineOptions::planEvery);
        if (config != null) {
            plan = IndexSettings.planOf(every == null ? config : config.withValue("volgrid.every", fromAnyRef(every)));
        }
        if (rate != null) {
            FileOptions.parse("--rate (4.3% is 0.043)", rate, MarketRules.RATE.reader());
            plan.overrideMarkets(MarketRules.RATE.name(), rate);
        }
        return plan;
    }

    private static IndexPlan.Builder planEvery(String interval) {
        return IndexPlan.builder().every(Duration.ofMillis(Durations.parseMillis(interval)));
    }

    /** An engine that prints each index's first exception on standard error. */
    static Engine engine(Console console, IndexPlan.Builder plan) {
        return Engine.of(plan.build()).onFailure(FailureListener.firstPerIndex((index, cutMillis, cause) -> {
            console.warn(
                    "the calculation of " + index + " at " + Millis.iso(cutMillis) + " failed; please report this:");
            cause.printStackTrace(console.err());
        }));
    }

    /** Reads the files into one cut, at {@code --at} or else at the last tick's time. */
    List<SingleCut.Result> cut(Console console, IndexPlan.Builder plan, Advice advice) {
        Engine engine = engine(console, plan);
        Long atMillis = files.atMillis();
        SingleCut cut = atMillis == null ? engine.cutAtEnd() : engine.cutAt(Instant.ofEpochMilli(atMillis));
        files.read(console, new Progress(console.err(), "reading", false), (tick, from) -> {
            advice.observe(tick);
            cut.accept(tick);
        });
        return cut.close();
    }

    /** Parses a tenor such as {@code 30d} or {@code 30}. */
    static int tenorDays(String text) {
        if (!text.matches("\\d{1,9}d?")) {
            throw new BadInputException(
                    "--tenor must be whole days, such as 30d, not '" + Spelling.shorten(text) + "'");
        }
        return Integer.parseInt(text.replace("d", ""));
    }
}
