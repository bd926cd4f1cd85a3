package io.volgrid.ops.calc;

import io.volgrid.calculators.analytics.Smile;
import io.volgrid.calculators.analytics.SmilePoint;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.engine.SingleCut;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.command.Records;
import io.volgrid.ops.command.Records.Cell;
import io.volgrid.ops.command.Subcommand;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "smile", description = "Show implied volatility by moneyness, with its slope and the adjusted deltas.")
public final class SmileCommand implements Subcommand {
    private static final Set<Reason> NOT_LIVE = Set.of(Reason.MARKET_SILENT, Reason.MARKET_CLOSED, Reason.FEED_DOWN);

    @Option(names = "--tenor", paramLabel = "DAYS", description = "The tenor. Default: 30d.")
    private String tenor = "30d";

    @Option(names = "--puts", description = "Show the deltas of puts instead of calls.")
    private boolean puts;

    @Option(names = "--every", paramLabel = "DURATION", description = EngineOptions.MAX_AGE_HELP)
    private @Nullable String every;

    @Mixin
    private EngineOptions options = new EngineOptions();

    @Override
    public int run(Console console) {
        int days = EngineOptions.tenorDays(tenor);
        IndexPlan.Builder plan = options.plan(every).only("vxbt-" + days + "d");
        Records records = new Records();
        int status = Console.FAILED;
        for (SingleCut.Result cut : options.cut(console, plan, new Advice())) {
            Reason marketReason = cut.value().reason();
            Smile.Result result = (marketReason != null && NOT_LIVE.contains(marketReason))
                    ? new Smile.Result(null, marketReason)
                    : Smile.at(cut.engine().chains(), days);
            Smile smile = result.smile();
            if (smile == null) {
                Reason reason = Objects.requireNonNull(result.reason());
                console.warn(cut.market() + ": no smile (" + reason.code() + "): " + Advice.why(reason, cut));
            } else {
                status = Console.DONE;
                smile.points().forEach(point -> add(records, cut, point));
            }
        }
        records.print(options.format(), console);
        return status;
    }

    private void add(Records records, SingleCut.Result cut, SmilePoint point) {
        SmilePoint.Deltas deltas = puts ? point.put() : point.call();
        records.add(
                point.warnings(),
                Cell.text("market", cut.market().toString()),
                Cell.text("time", Millis.iso(cut.value().timeMillis())),
                Cell.number("moneyness", point.moneyness(), 3),
                Cell.number("strike", point.strike(), point.strike() / point.moneyness() < 100 ? 6 : 2),
                Cell.number("volatility", point.volatility(), 4),
                Cell.number("slope", point.slope(), 9),
                Cell.number("vega", point.vega(), 2),
                Cell.number("sticky_strike", deltas.stickyStrike(), 4),
                Cell.number("sticky_tree", deltas.stickyTree(), 4),
                Cell.number("sticky_delta", deltas.stickyDelta(), 4),
                Cell.number("minimum_variance", deltas.minimumVariance(), 4));
    }
}
