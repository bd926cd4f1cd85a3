package io.volgrid.ops.calc;

import io.volgrid.calculators.analytics.RealisedVariance;
import io.volgrid.calculators.analytics.SpotSamples;
import io.volgrid.calculators.analytics.VariancePremium;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.engine.Replay;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.model.Warning;
import io.volgrid.calculators.state.MarketState;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.FileOptions;
import io.volgrid.ops.command.Format;
import io.volgrid.ops.command.Progress;
import io.volgrid.ops.command.Records;
import io.volgrid.ops.command.Records.Cell;
import io.volgrid.ops.command.Subcommand;
import io.volgrid.protocol.text.Times;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "variance-premium",
        description = "Show realised variance over a tenor, less the squared VXBT at its start.")
public final class VariancePremiumCommand implements Subcommand {

    private final Map<MarketId, MarketHistory> markets = new TreeMap<>();

    @Option(names = "--tenor", paramLabel = "DAYS", description = "The tenor. Default: 30d.")
    private String tenor = "30d";

    @Option(
            names = "--from",
            paramLabel = "TIME",
            description = "Start at the first VXBT from this time. Default: one tenor before the last tick.")
    private @Nullable String from;

    @Mixin
    private EngineOptions options = new EngineOptions();

    private static final class MarketHistory {
        final SpotSamples spots = new SpotSamples();
        final NavigableMap<Long, Reading> implied = new TreeMap<>();
        long lastCutMillis = Millis.NEVER;

        /** False for a pool: the engine generates its ticks. */
        boolean isInInput;
    }

    @Override
    public int run(Console console) {
        int days = EngineOptions.tenorDays(tenor);
        Long fromMillis = from == null ? null : FileOptions.parse("--from", from, Times::parseMillis);
        IndexPlan.Builder plan =
                options.plan(Durations.format(SpotSamples.INTERVAL_MILLIS)).only("vxbt-" + days + "d");
        Replay replay = EngineOptions.engine(console, plan).startLive(value -> {});
        replay.onCut(this::observeCut);
        options.files().read(console, new Progress(console.err(), "reading", false), (tick, files) -> {
            observe(tick);
            replay.accept(tick);
        });
        replay.finish();
        markets.values().removeIf(history -> history.lastCutMillis == Millis.NEVER);
        if (markets.isEmpty()) {
            console.warn("no five-minute cut falls between the first tick's time and the last's");
        }
        Records records = new Records();
        int status = Console.FAILED;
        for (Map.Entry<MarketId, MarketHistory> market : markets.entrySet()) {
            MarketHistory history = market.getValue();
            long earliestMillis = fromMillis == null ? history.lastCutMillis - days * Millis.DAY : fromMillis;
            Map.Entry<Long, Reading> start = history.implied.ceilingEntry(earliestMillis);
            if (start == null) {
                console.warn(market.getKey() + ": no cut from " + Millis.iso(earliestMillis) + " has a " + days
                        + "-day VXBT");
                continue;
            }
            RealisedVariance realised = history.spots.realised(
                    start.getKey(),
                    start.getKey() + days * Millis.DAY,
                    Math.max(history.lastCutMillis, history.spots.lastMillis()));
            if (options.format() == Format.CSV) {
                // CSV shows only the codes, and no other command reports the time of a spot spike.
                for (Warning warning : realised.warnings()) {
                    console.warn(market.getKey() + ": " + warning.code() + ": " + warning.message());
                }
            }
            add(records, market.getKey(), start.getValue(), realised);
            status = realised.variance() == null ? status : Console.DONE;
        }
        records.print(options.format(), console);
        return status;
    }

    private void observe(MarketTick next) {
        MarketHistory history = markets.computeIfAbsent(next.market(), unused -> new MarketHistory());
        history.isInInput = true;
        if (next.tick().unpinned() instanceof Tick.Spot spot) {
            history.spots.add(spot.timeMillis(), spot.price());
        }
    }

    private void observeCut(MarketId market, MarketEngine engine, List<IndexValue> values) {
        MarketHistory history = markets.computeIfAbsent(market, unused -> new MarketHistory());
        MarketState state = engine.market();
        history.lastCutMillis = state.closedMillis();
        if (!history.isInInput) {
            // A pool gets a spot tick with each cut's quotes.
            history.spots.add(state.lastDataMillis(), state.spot());
        }
        for (IndexValue value : values) {
            if (value.status() == IndexValue.Status.CALCULATED) {
                // Drop the terms to save memory: a reading is kept for every five minutes of input.
                Reading reading = Reading.of(Objects.requireNonNull(value.raw()), List.of());
                history.implied.put(value.timeMillis(), reading.withWarnings(value.warnings()));
            }
        }
    }

    private static void add(Records records, MarketId market, Reading implied, RealisedVariance realised) {
        VariancePremium premium = new VariancePremium(Objects.requireNonNull(implied.raw()), realised);
        records.add(
                VariancePremium.warnings(implied, realised),
                Cell.text("market", market.toString()),
                Cell.text("from", Millis.iso(realised.fromMillis())),
                Cell.text("to", Millis.iso(realised.toMillis())),
                Cell.number("implied", premium.impliedPercent(), 2),
                Cell.number("realised", realised.volatilityPercent(), 2),
                Cell.number("premium", premium.premium(), 6),
                Cell.number("returns", (double) realised.returns(), 0),
                Cell.number("coverage", realised.coverage(), 3));
    }
}
