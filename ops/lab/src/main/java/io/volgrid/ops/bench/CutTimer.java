package io.volgrid.ops.bench;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Series;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.Timing;
import java.util.HashMap;
import java.util.Map;

/** Times each cut of each market, from when it is due to close until a node publishes its last value. */
final class CutTimer {
    private record Cut(MarketId market, long timeMillis) {}

    private final long intervalMillis;
    private final long firstMillis;
    private final long lastMillis;
    private final int indicesPerMarket = Methods.defaultNames().size();
    private final Map<String, Long> publishedMillis = new HashMap<>();
    private final Map<Cut, Integer> publishedCounts = new HashMap<>();
    private final Delays delays = new Delays();
    private long values;
    private long calculated;

    private CutTimer(long intervalMillis, long lengthMillis) {
        this.intervalMillis = intervalMillis;
        firstMillis = Millis.ceil(System.currentTimeMillis() + 1, intervalMillis);
        lastMillis = firstMillis + Millis.ceil(lengthMillis, intervalMillis) - intervalMillis;
    }

    /** Measures the load for a time, then waits for every cut that fell due in that time, however late it is. */
    static Delays measure(BenchReport report, Grid grid, LiveLoad load, long intervalMillis, long lengthMillis)
            throws Exception {
        CutTimer timer = new CutTimer(intervalMillis, lengthMillis);
        long cuts = grid.markets().size() * ((timer.lastMillis - timer.firstMillis) / intervalMillis + 1);
        AutoCloseable subscription = grid.subscribe(timer::onPublished);
        try (subscription) {
            load.measure(report, lengthMillis);
            Timing.await("every cut is published", () -> timer.delays.count() == cuts);
        }
        report.figure("values that were calculated", timer.calculatedPercent(), "%");
        report.figure("a cut's close to its market's last value", timer.delays);
        return timer.delays;
    }

    private synchronized void onPublished(Series series) {
        double nowMillis = Timing.nowMillis();
        long timeMillis = series.latest().timeMillis();
        Long before = publishedMillis.put(series.id(), timeMillis);
        values++;
        calculated += series.latest().status() == IndexValue.Status.CALCULATED ? 1 : 0;
        // Of cuts committed together only the last is announced, so count the skipped ones too.
        long from = before == null ? firstMillis : Math.max(firstMillis, before + intervalMillis);
        for (long cutMillis = from; cutMillis <= Math.min(timeMillis, lastMillis); cutMillis += intervalMillis) {
            Cut cut = new Cut(series.market(), cutMillis);
            if (publishedCounts.merge(cut, 1, Integer::sum) == indicesPerMarket) {
                publishedCounts.remove(cut);
                delays.addMillis(nowMillis - (double) (cutMillis + LiveLoad.GRACE_MILLIS));
            }
        }
    }

    private synchronized double calculatedPercent() {
        LabFailure.unless(calculated > 0, "no value was calculated");
        return 100.0 * calculated / values;
    }
}
