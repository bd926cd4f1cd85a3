package io.volgrid.ops.calc;

import io.volgrid.calculators.engine.SingleCut;
import io.volgrid.calculators.method.T3Rules;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Explains why a cut has no value or a doubtful one, and what the user can do about it. */
final class Advice {
    private final Map<MarketId, Long> firstQuoteMillis = new HashMap<>();

    /** The markets whose dragged prices are not simply their bids. */
    private final Set<MarketId> unbiased = new HashSet<>();

    void observe(MarketTick next) {
        Tick tick = next.tick().unpinned();
        if (tick instanceof Tick.Trade || tick instanceof Tick.Last) {
            unbiased.add(next.market());
        } else if (tick instanceof Tick.OnInstrument
                && tick.timeMillis() - firstQuoteMillis.computeIfAbsent(next.market(), unused -> tick.timeMillis())
                        > Millis.HOUR) {
            // Quotes that span over an hour drag prices to the asks too.
            unbiased.add(next.market());
        }
    }

    /** Each distinct message once, prefixed with the indices that it applies to. */
    List<String> messages(List<SingleCut.Result> results) {
        Map<String, List<String>> indicesByMessage = new LinkedHashMap<>();
        for (SingleCut.Result result : results) {
            Reason reason = result.value().reason();
            String message = reason == null ? draggedPriceWarning(result) : "no value: " + why(reason, result);
            if (message != null) {
                indicesByMessage
                        .computeIfAbsent(message, unused -> new ArrayList<>())
                        .add(result.value().index());
            }
        }
        List<String> messages = new ArrayList<>();
        indicesByMessage.forEach((message, indices) -> messages.add(String.join(", ", indices) + ": " + message));
        return messages;
    }

    private @Nullable String draggedPriceWarning(SingleCut.Result result) {
        boolean isDragged = "dragged".equals(result.spec().parameters().values().get(T3Rules.PRICES.name()));
        return (isDragged && !unbiased.contains(result.market()))
                ? "warning: the input has no last trades, so dragged prices end at the bids and volatility reads low."
                        + " --prices mid uses mids"
                : null;
    }

    static String why(Reason reason, SingleCut.Result result) {
        return switch (reason) {
            case NO_EXPIRIES -> whyNoExpiries(result);
            case NO_ATM ->
                "an expiry has no strike near the forward with both a call and a put priced. --explain shows them";
            case TOO_FEW_STRIKES ->
                "an expiry has under two priced out-of-the-money strikes on a side. --explain shows them";
            case NEGATIVE_VARIANCE -> "the prices give no positive variance. --explain shows them";
            case MARKET_SILENT -> whySilent(result);
            case NO_FORWARD -> "an expiry's future has no viable price";
            case NO_YIELD_CURVE -> "USD quotes need an interest rate: give --rate 0.043, or a file of recent rates";
            case CALCULATION_FAILED -> "this is a fault in volgrid, not in your input";
            case NO_SUPPLY ->
                "a member's circulating supply is unknown: give supply ticks, or set"
                        + " volgrid.markets.MARKET.supply in a --config file";
            case MARKET_CLOSED -> "the venue's calendar has the market closed at this time";
            case FEED_DOWN -> "the feed was not live at this time";
            case BOOKS_FROZEN ->
                "an expiry's options have had no tick while spot moved away. frozen-move = none uses them anyway";
        };
    }

    private static String whyNoExpiries(SingleCut.Result result) {
        int expiries = result.engine().chains().size();
        String need = "a " + result.spec().tenorDays() + "-day value needs "
                + (result.spec().parameters().values().containsKey("roll")
                        ? "two monthly expiries"
                        : "an expiry on each side of that tenor");
        return switch (expiries) {
            case 0 -> "the input has no unexpired option";
            case 1 -> "the input has only one expiry, and " + need;
            default -> need + ", which the input's " + expiries + " expiries do not give";
        };
    }

    private static String whySilent(SingleCut.Result result) {
        long lastMillis = result.engine().market().lastDataMillis();
        if (lastMillis == Millis.NEVER) {
            return "the market has no prices by this time";
        }
        long gapMillis = result.value().timeMillis() - lastMillis;
        if (gapMillis == 0) {
            return "a member's market is silent";
        }
        String remedy = gapMillis > Millis.DAY
                ? "Choose an earlier time with --at"
                : "--every " + Durations.format(Millis.ceil(gapMillis, Millis.MINUTE)) + " accepts data of that age";
        return "the market's last data is from " + Millis.iso(lastMillis) + ", too long before the cut. " + remedy;
    }
}
