package io.volgrid.ops.command;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.node.NodeSettings;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.files.TickFiles;
import io.volgrid.protocol.files.input.ReadListener;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.text.Times;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command's input files, and the options that say how to read them. */
public final class FileOptions {
    public static final String STANDARD_INPUT = "-";

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "Tick lines, chain tables or a venue's files, plain or .gz. - is standard input.")
    private List<String> paths = new ArrayList<>();

    @Option(
            names = "--at",
            paramLabel = "TIME",
            description = "The time for a file without times. Also the time of the cut, in a command that makes one.")
    private @Nullable String at;

    @Option(names = "--config", paramLabel = "FILE", description = "Indices, markets and limits, in HOCON.")
    private @Nullable String configFile;

    @Option(names = "--venue", paramLabel = "NAME", description = "The venue: deribit, unless the file shows another.")
    private @Nullable String venue;

    @Option(names = "--asset", paramLabel = "NAME", description = "Read only this asset; assume it if a row has none.")
    private @Nullable String asset;

    @Option(names = "--quoted-in", paramLabel = "usd|coin", description = "The currency of the option prices.")
    private Instrument.@Nullable Currency quotedIn;

    @Option(names = "--spot", paramLabel = "USD", description = "The spot price, for a file that has none.")
    private @Nullable Double spot;

    @Option(names = "--column", paramLabel = "ROLE=HEADER", description = "The column for a role, such as time=Date.")
    private Map<String, String> columns = new TreeMap<>();

    @Option(names = "--date-order", paramLabel = "dmy|mdy", description = "How to read 03/04/2026.")
    private ReadOptions.@Nullable DateOrder dateOrder;

    @Option(names = "--decimal", paramLabel = "point|comma", description = "How to read 1.234 and 1,234.")
    private ReadOptions.@Nullable DecimalMark decimalMark;

    @Option(names = "--expiry", paramLabel = "TIME", description = "The expiry, for a table with no expiry column.")
    private @Nullable String expiry;

    @Option(
            names = "--expiry-time",
            paramLabel = "HH:MM",
            description = "The time of day for an expiry given as a date: 08:00 (UTC), or '16:00 Europe/London'.")
    private @Nullable String expiryTime;

    @Option(names = "--skip-bad", description = "Skip bad rows, and report them, instead of stopping.")
    private boolean skipBad;

    private @Nullable Config config;

    /** Parses an option's value, and adds the option's name to any error. */
    public static <T> T parse(String option, String text, Function<String, T> parser) {
        try {
            return parser.apply(text);
        } catch (BadInputException e) {
            throw e.at(option);
        }
    }

    public List<String> paths() {
        return paths;
    }

    public @Nullable Long atMillis() {
        return at == null ? null : parse("--at", at, Times::parseMillis);
    }

    /** The settings from {@code --config}; null without that option. */
    public @Nullable Config config() {
        if (config == null && configFile != null) {
            config = SettingsFile.read(Path.of(configFile));
            // A node may use the same file, so validate its other keys as a node would.
            new NodeSettings(config);
        }
        return config;
    }

    public Limits limits() {
        Config settings = config();
        return settings == null ? Limits.DEFAULT : Limits.from(settings);
    }

    /** Passes each tick to the consumer. An error that the consumer throws gets the tick's file and line. */
    public void read(Console console, Progress progress, BiConsumer<MarketTick, TickFiles> consumer) {
        read(paths, console.in(), console::warn, progress, (tick, files) -> {
            try {
                consumer.accept(tick, files);
            } catch (BadInputException e) {
                throw e.at(files.place());
            }
        });
    }

    /** Reads the given paths in place of the command's own, and leaves the consumer's errors as they are. */
    public void read(
            List<String> inputs,
            InputStream in,
            Consumer<String> warnings,
            Progress progress,
            BiConsumer<MarketTick, TickFiles> consumer) {
        ReadListener listener = warning -> {
            progress.close();
            warnings.accept(warning);
        };
        ReadOptions options = new ReadOptions(
                venue,
                asset,
                quotedIn,
                spot,
                atMillis(),
                columns,
                skipBad,
                dateOrder,
                decimalMark,
                expiryTime,
                expiry,
                limits(),
                listener,
                in);
        try (progress;
                TickFiles files = TickFiles.open(inputs, options)) {
            for (MarketTick tick = files.next(); tick != null; tick = files.next()) {
                progress.count(tick.tick().timeMillis(), files);
                consumer.accept(tick, files);
            }
        }
    }
}
