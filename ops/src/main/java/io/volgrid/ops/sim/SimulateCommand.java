package io.volgrid.ops.sim;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Lines;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.protocol.text.TickLines;
import io.volgrid.protocol.text.Times;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "simulate", description = "Write tick lines from a seeded market whose true volatility is known.")
public final class SimulateCommand implements Subcommand {
    private static final long MAX_DURATION_MILLIS = 10 * Millis.YEAR;

    @Option(
            names = "--market",
            paramLabel = "MARKET",
            split = ",",
            description = "sim-ASSET quotes in coin, simcme-ASSET in USD on futures. Repeatable. Default: sim-btc.")
    private List<String> markets = List.of("sim-btc");

    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same ticks. Default: 1.")
    private long seed = 1;

    @Option(names = "--start", paramLabel = "TIME", description = "A time, or 'now'. Default: ${DEFAULT-VALUE}.")
    private String start = "2026-01-05T12:00:00Z";

    @Option(names = "--duration", paramLabel = "DURATION", description = "How long to simulate. Default: 1m.")
    private String duration = "1m";

    @Option(
            names = {"--step", "--every"},
            paramLabel = "DURATION",
            description = "How often the market moves. Default: 1s.")
    private String step = "1s";

    @Option(names = "--options", paramLabel = "N", description = "Options per market at the start. Default: 600.")
    private int options = 600;

    @Option(names = "--ticks-per-second", paramLabel = "N", description = "Option quotes per market. Default: 200.")
    private int ticksPerSecond = 200;

    @Option(names = "--depth", paramLabel = "N", description = "Levels per side; 1 writes quotes. Default: 3.")
    private int depth = 3;

    @Option(
            names = "--volatility",
            paramLabel = "PERCENT",
            description = "The initial and long-run volatility. Default: 50 for btc, 70 for eth, else 80.")
    private @Nullable Double volatilityPercent;

    @Option(names = "--truth", paramLabel = "FILE", description = "Write the true values at each step, as CSV.")
    private @Nullable Path truthFile;

    @Option(names = "--tenor", paramLabel = "DURATION", description = "The tenor of the true values. Default: 30d.")
    private String tenor = "30d";

    @Override
    public int run(Console console) throws IOException {
        long startMillis = start.equals("now")
                ? Millis.floor(System.currentTimeMillis(), Millis.SECOND)
                : Times.parseMillis(start);
        long endMillis = startMillis + parseMillis("--duration", duration, 0, MAX_DURATION_MILLIS);
        long stepMillis = parseMillis("--step", step, 1, Millis.DAY);
        long tenorMillis = parseMillis("--tenor", tenor, Millis.HOUR, Millis.YEAR);
        Map<MarketId, Simulator> simulators = new LinkedHashMap<>();
        for (String name : markets) {
            SimSpec spec = SimSpec.of(MarketId.parse(name), seed, startMillis)
                    .withOptions(options)
                    .withTicksPerSecond(ticksPerSecond)
                    .withStepMillis(stepMillis)
                    .withDepth(depth);
            simulators.put(
                    spec.market(),
                    new Simulator(volatilityPercent == null ? spec : spec.withVolatility(volatilityPercent / 100)));
        }
        try (Writer truth = truthFile == null ? Writer.nullWriter() : Files.newBufferedWriter(truthFile);
                Lines out = new Lines(console)) {
            truth.write("time,market,spot,spot_volatility,volatility,simple_volatility,skewness\n");
            for (long timeMillis = startMillis; timeMillis <= endMillis; timeMillis += stepMillis) {
                for (Map.Entry<MarketId, Simulator> entry : simulators.entrySet()) {
                    entry.getValue().step(tick -> out.add(TickLines.write(tick, entry.getKey())));
                    truth.write(truthRow(entry.getKey(), entry.getValue(), tenorMillis));
                }
            }
        }
        simulators.forEach((market, simulator) -> console.warn(String.format(
                Locale.ROOT,
                "%s is simulated; its true %s volatility at %s is %.2f",
                market,
                Durations.format(tenorMillis),
                Millis.iso(simulator.timeMillis()),
                simulator.trueVolatility(tenorMillis))));
        return Console.DONE;
    }

    private static String truthRow(MarketId market, Simulator simulator, long tenorMillis) {
        return String.format(
                Locale.ROOT,
                "%s,%s,%.6f,%.6f,%.6f,%.6f,%.6f\n",
                Millis.iso(simulator.timeMillis()),
                market,
                simulator.spot(),
                simulator.trueVolatility(0),
                simulator.trueVolatility(tenorMillis),
                simulator.trueSimpleVolatility(tenorMillis),
                simulator.trueSkewness(tenorMillis));
    }

    private static long parseMillis(String option, String text, long minMillis, long maxMillis) {
        long millis = FileOptions.parse(option, text, Durations::parseMillis);
        if (millis < minMillis || millis > maxMillis) {
            String range = Durations.format(minMillis) + " to " + Durations.format(maxMillis);
            throw new BadInputException("must be " + range + ", not " + text).at(option);
        }
        return millis;
    }
}
