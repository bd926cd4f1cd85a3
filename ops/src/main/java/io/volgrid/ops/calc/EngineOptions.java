package io.volgrid.ops.calc;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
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
import io.volgrid.protocol.settings.IndexCatalog;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the commands that calculate have in common. */
final class EngineOptions {
    @Option(names = "--format", paramLabel = "table|json|csv", description = "json is one object a line.")
    private Format format = Format.TABLE;

    @Option(
            names = "--rate",
            paramLabel = "FRACTION",
            description = "One interest rate for all expiries, such as 0.043.")
    private @Nullable String rate;

    Format format() {
        return format;
    }

    /** The plan of the settings file and of these options. An interval given here replaces the file's. */
    IndexPlan.Builder plan(FileOptions files, @Nullable String every) {
        Config config = files.config();

        IndexPlan.Builder plan = every == null
                ? IndexPlan.builder()
                : FileOptions.parse(
                        "--every",
                        every,
                        text -> IndexPlan.builder().every(Duration.ofMillis(Durations.parseMillis(text))));
        if (config != null) {
            plan = IndexCatalog.planOf(
                    every == null
                            ? config
                            : ConfigFactory.parseMap(Map.of("volgrid.every", every))
                                    .withFallback(config));
        }
        if (rate != null) {
            FileOptions.parse("--rate (4.3% is 0.043)", rate, MarketRules.RATE.reader());
            plan.overrideMarkets(MarketRules.RATE.name(), rate);
        }
        return plan;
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
    static List<SingleCut.Result> cut(Console console, FileOptions files, IndexPlan.Builder plan, Advice advice) {
        Engine engine = engine(console, plan);
        Long atMillis = files.atMillis();
        SingleCut cut = atMillis == null ? engine.cutAtEnd() : engine.cutAt(Instant.ofEpochMilli(atMillis));
        files.read(console, new Progress(console.err(), "reading", false), (tick, from) -> {
            advice.see(tick);
            cut.accept(tick);
        });
        return cut.close();
    }

    /** Days from {@code 30d} or {@code 30}. */
    static int tenorDays(String text) {
        if (!text.matches("\\d{1,9}d?")) {
            throw new BadInputException(
                    "--tenor must be whole days, such as 30d, not '" + Spelling.shorten(text) + "'");
        }
        return Integer.parseInt(text.replace("d", ""));
    }
}
