package io.volgrid.ops.bench;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Series;
import java.util.HashMap;
import java.util.Map;

/** Times each cut of each market, from when it was due to close until a node shows the last of its values. */
final class CutTimer {
    private record Cut(MarketId market, long timeMillis) {}

    private final long intervalMillis;
    private final long firstMillis;
    private final long lastMillis;
    private final int indicesPerMarket = Methods.names().size();
    private final Map<String, Long> shownMillis = new HashMap<>();
    private final Map<Cut, Integer> shownValues = new HashMap<>();
    private final Delays delays = new Delays();
    private long values;
    private long calculated;

    private CutTimer(long intervalMillis, long lengthMillis) {
        this.intervalMillis = intervalMillis;
        firstMillis = Millis.ceil(System.currentTimeMillis() + 1, intervalMillis);
        lastMillis = firstMillis + Millis.ceil(lengthMillis, intervalMillis) - intervalMillis;
    }

    /** Measures the load, and the cuts that fall due meanwhile, however late they come. */
    static Delays measure(BenchReport report, Grid grid, LiveLoad load, long intervalMillis, long lengthMillis)
            throws Exception {
        CutTimer watch = new CutTimer(intervalMillis, lengthMillis);
        long cuts = grid.markets().size() * ((watch.lastMillis - watch.firstMillis) / intervalMillis + 1);
        AutoCloseable listening = grid.subscribe(watch::hear);
        try (listening) {
            load.measure(report, lengthMillis);
            BenchFailure.await("every cut is published", () -> watch.delays.count() == cuts);
        }
        report.figure("values that were calculated", watch.calculatedPercent(), "%");
        report.figure("a cut's close to its market's last value", watch.delays);
        return watch.delays;
    }

    private synchronized void hear(Series series) {
        double nowMillis = Timing.nowMillis();
        long timeMillis = series.latest().timeMillis();
        Long before = shownMillis.put(series.id(), timeMillis);
        values++;
        calculated += series.latest().status() == IndexValue.Status.CALCULATED ? 1 : 0;
        // Cuts that were committed together are announced as one.
        long from = before == null ? firstMillis : Math.max(firstMillis, before + intervalMillis);
        for (long cutMillis = from; cutMillis <= Math.min(timeMillis, lastMillis); cutMillis += intervalMillis) {
            Cut cut = new Cut(series.market(), cutMillis);
            if (shownValues.merge(cut, 1, Integer::sum) == indicesPerMarket) {
                shownValues.remove(cut);
                delays.addMillis(nowMillis - (double) (cutMillis + LiveLoad.GRACE_MILLIS));
            }
        }
    }

    private synchronized double calculatedPercent() {
        BenchFailure.unless(calculated > 0, "no value was calculated");
        return 100.0 * calculated / values;
    }
}
