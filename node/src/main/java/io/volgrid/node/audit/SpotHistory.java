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
 * Reads spot samples from markets' stored ticks. The spot stored with a value is unsuitable: it has no timestamp, and
 * may be a forward. Stored events never change, so the samples are cached, about one day per entry.
 */
public final class SpotHistory {
    private static final Duration READ_TIMEOUT = Duration.ofSeconds(10);

    /** For all markets together: two of the longest windows, or about 25 MB. */
    private static final int MAX_CACHED_DAYS = 800;

    private final Store store;

    /** Least recently used first. */
    private final Map<Start, SpotScan> scans = new LinkedHashMap<>(16, 0.75f, true);

    private record Start(MarketId market, long sequence) {}

    public SpotHistory(Store store) {
        this.store = store;
    }

    /**
     * The samples between the times, and perhaps more on either side. Blocks.
     *
     * @throws Refusal if reading takes too long. The next call resumes where this one stopped
     */
    public SpotSamples between(MarketId market, long fromMillis, long toMillis) {
        long startNanos = System.nanoTime();
        BooleanSupplier hasTime = () -> System.nanoTime() - startNanos < READ_TIMEOUT.toNanos();
        List<LogDays.Range> days = new LogDays(store.database()).covering(market, fromMillis, toMillis);
        SpotSamples samples = new SpotSamples();
        for (int done = 0; done < days.size(); done++) {
            LogDays.Range day = days.get(done);
            if (!scanFrom(market, day.fromSequence()).collect(day.endSequence(), hasTime, samples)) {
                throw new Refusal(
                        Refusal.Kind.UNAVAILABLE,
                        "the spot ticks of " + market + " are still being read (" + 100 * done / days.size()
                                + "% done); retry to continue");
            }
        }
        return samples;
    }

    private synchronized SpotScan scanFrom(MarketId market, long sequence) {
        SpotScan scan = scans.computeIfAbsent(
                new Start(market, sequence),
                start -> new SpotScan(from -> store.journal().page(market, from), sequence));
        if (scans.size() > MAX_CACHED_DAYS) {
            scans.remove(scans.keySet().iterator().next());
        }
        return scan;
    }
}
