package io.volgrid.calculators.analytics;

import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.model.Millis;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Spot on the five-minute grid. The sample at a time is the last price of the five minutes that end there. */
public final class SpotSamples {
    public static final long INTERVAL_MILLIS = 5 * Millis.MINUTE;

    private final NavigableMap<Long, Sample> samples = new TreeMap<>();

    private record Sample(long timeMillis, double price) {}

    /** Notes a price. They may come at any rate and in any order; one that is not above zero is ignored. */
    public void add(long timeMillis, double price) {
        if (Finite.isPositive(price)) {
            samples.merge(
                    Millis.ceil(timeMillis, INTERVAL_MILLIS),
                    new Sample(timeMillis, price),
                    (known, added) -> added.timeMillis() >= known.timeMillis() ? added : known);
        }
    }

    /** The realised variance between two times. A return across a gap is left out, and lowers the coverage. */
    public RealisedVariance realised(long fromMillis, long toMillis) {
        long first = Millis.ceil(fromMillis, INTERVAL_MILLIS);
        long last = Math.max(first, Millis.floor(toMillis, INTERVAL_MILLIS));
        long returns = 0;
        double squares = 0;
        long previousMillis = Millis.NEVER;
        double previousLog = 0;
        for (Map.Entry<Long, Sample> entry :
                samples.subMap(first, true, last, true).entrySet()) {
            double log = StrictMath.log(entry.getValue().price());
            if (entry.getKey() - previousMillis == INTERVAL_MILLIS) {
                squares += (log - previousLog) * (log - previousLog);
                returns++;
            }
            previousMillis = entry.getKey();
            previousLog = log;
        }
        if (returns == 0) {
            return new RealisedVariance(fromMillis, toMillis, null, 0, 0);
        }
        long coveredMillis = returns * INTERVAL_MILLIS;
        return new RealisedVariance(
                fromMillis,
                toMillis,
                squares / Millis.years(coveredMillis),
                returns,
                (double) coveredMillis / (last - first));
    }
}
