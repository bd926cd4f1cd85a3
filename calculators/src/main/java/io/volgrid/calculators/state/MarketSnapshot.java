package io.volgrid.calculators.state;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A {@link MarketState} just after a cut. Checkpoints store it, so its field names are part of the stored format.
 *
 * @param lastDataMillis the latest time of any market data
 * @param waiting ticks for later cuts, in log order
 * @param lastCuts each index's latest cut
 * @param lastOptionTicks by expiry; empty in a market whose books never count as frozen
 * @param lastValues by index, those from an export's opening that are recent enough to be republished
 */
public record MarketSnapshot(
        MarketSettings settings,
        long closedMillis,
        long lastDataMillis,
        Tick.Feed.State feed,
        Reference reference,
        List<Instrument> instruments,
        List<Tick> waiting,
        SortedMap<String, Long> lastCuts,
        SortedMap<Long, LastOptionTick> lastOptionTicks,
        SortedMap<String, Tick.LastValue> lastValues) {
    public MarketSnapshot {
        // A checkpoint of release 0.1.0 has neither.
        lastOptionTicks = lastOptionTicks == null ? new TreeMap<>() : lastOptionTicks;
        lastValues = lastValues == null ? new TreeMap<>() : lastValues;
    }

    /** The time of the latest tick on any of an expiry's options, and the last spot tick's price then, or 0. */
    public record LastOptionTick(long timeMillis, double spot) {}

    /** Prices and rates by expiry. Spot and supply are 0 when unknown. */
    public record Reference(
            double spot,
            double supplyCoins,
            SortedMap<Long, Double> forwards,
            SortedMap<Long, Double> futureMids,
            SortedMap<Long, Double> rates,
            List<Tick.Rates> curves) {}

    /** The state before a log's first entry, which is always its settings. */
    public static MarketSnapshot before(Tick firstEntry) {
        if (!(firstEntry.unpinned() instanceof Tick.Settings first)) {
            throw new IllegalArgumentException("a log starts with its settings, not " + firstEntry);
        }
        return new MarketSnapshot(
                first.settings(),
                firstEntry.dueMillis() - 1,
                Millis.NEVER,
                Tick.Feed.State.LIVE,
                new Reference(0, 0, new TreeMap<>(), new TreeMap<>(), new TreeMap<>(), List.of()),
                List.of(),
                List.of(),
                new TreeMap<>(),
                new TreeMap<>(),
                new TreeMap<>());
    }
}
