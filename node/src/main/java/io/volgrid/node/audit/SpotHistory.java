package io.volgrid.node.audit;

import io.volgrid.calculators.analytics.SpotSamples;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.store.LogDays;
import io.volgrid.node.store.Store;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * Reads spot samples from markets' stored ticks. The spot beside a stored value will not do: it has no time of its own,
 * and may be a forward. A log only grows, so what was read once is remembered, about a day at a time.
 */
public final class SpotHistory {
    private static final Duration MAX_READ_TIME = Duration.ofSeconds(10);

    /** Over all markets. It holds two of the longest windows, in about 25 MB. */
    private static final int MAX_REMEMBERED_DAYS = 800;

    private final Store store;
    private final Duration maxReadTime;

    /** Least recently used first. */
    private final Map<Start, SpotScan> scans = new LinkedHashMap<>(16, 0.75f, true);

    private record Start(MarketId market, long sequence) {}

    public SpotHistory(Store store) {
        this(store, MAX_READ_TIME);
    }

    SpotHistory(Store store, Duration maxReadTime) {
        this.store = store;
        this.maxReadTime = maxReadTime;
    }

    /**
     * The samples between the times, and perhaps more on either side. Blocks.
     *
     * @throws Refusal if reading takes too long. The next call carries on where this one stopped
     */
    public SpotSamples between(MarketId market, long fromMillis, long toMillis) {
        long startNanos = System.nanoTime();
        BooleanSupplier hasTime = () -> System.nanoTime() - startNanos < maxReadTime.toNanos();
        List<LogDays.Range> days = new LogDays(store.database()).covering(market, fromMillis, toMillis);
        SpotSamples samples = new SpotSamples();
        for (int done = 0; done < days.size(); done++) {
            LogDays.Range day = days.get(done);
            if (!scanFrom(market, day.fromSequence()).collect(day.endSequence(), hasTime, samples)) {
                throw new Refusal(
                        Refusal.Kind.UNAVAILABLE,
                        "the spot ticks of " + market + " are still being read (" + 100 * done / days.size()
                                + "% done); asking again carries on");
            }
        }
        return samples;
    }

    private synchronized SpotScan scanFrom(MarketId market, long sequence) {
        SpotScan scan = scans.computeIfAbsent(
                new Start(market, sequence),
                start -> new SpotScan(from -> store.journal().page(market, from), sequence));
        if (scans.size() > MAX_REMEMBERED_DAYS) {
            scans.remove(scans.keySet().iterator().next());
        }
        return scan;
    }
}
