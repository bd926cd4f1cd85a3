package io.volgrid.calculators.analytics;

import io.volgrid.calculators.analytics.Spikes.Sample;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Warning;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Samples of spot: the last price of each five minutes, at its own time. */
public final class SpotSamples {
    public static final long INTERVAL_MILLIS = 5 * Millis.MINUTE;

    /** Samples this far outside a window help to tell whether its first or last one is a spike. */
    public static final long MARGIN_MILLIS = Millis.DAY;

    /** Keyed by the end of their interval. */
    private final NavigableMap<Long, Sample> samples = new TreeMap<>();

    /** Records a price. Prices may come at any rate and in any order; one that is not above zero is ignored. */
    public void add(long timeMillis, double price) {
        if (Finite.isPositive(price)) {
            samples.merge(
                    Millis.ceil(timeMillis, INTERVAL_MILLIS),
                    new Sample(timeMillis, price),
                    (known, added) -> added.timeMillis() >= known.timeMillis() ? added : known);
        }
    }

    public void addAll(SpotSamples others) {
        others.samples.values().forEach(sample -> add(sample.timeMillis(), sample.value()));
    }

    /**
     * The realised variance over a window: Σr²/ΣΔ, for log returns r over times Δ. A return across a gap counts.
     *
     * @param nowMillis the end of the market's data. Later samples do not count, and a window that ends later is open
     */
    public RealisedVariance realised(long fromMillis, long toMillis, long nowMillis) {
        long endMillis = Math.min(toMillis, nowMillis);
        List<Sample> counted = between(fromMillis, endMillis);
        int returns = Math.max(0, counted.size() - 1);
        double squares = 0;
        long spanMillis = 0;
        for (int i = 1; i <= returns; i++) {
            Sample previous = counted.get(i - 1);
            double logReturn = StrictMath.log(counted.get(i).value()) - StrictMath.log(previous.value());
            squares += logReturn * logReturn;
            spanMillis += counted.get(i).timeMillis() - previous.timeMillis();
        }
        List<Warning> warnings = new ArrayList<>(
                RealisedWarnings.spikes(between(fromMillis - MARGIN_MILLIS, endMillis + MARGIN_MILLIS), counted));
        RealisedWarnings.openWindow(fromMillis, toMillis, nowMillis).ifPresent(warnings::add);
        RealisedWarnings.fewReturns(returns, spanMillis, endMillis - fromMillis).ifPresent(warnings::add);
        return new RealisedVariance(
                fromMillis,
                toMillis,
                returns < RealisedVariance.MIN_RETURNS ? null : squares / Millis.years(spanMillis),
                returns,
                returns == 0 ? 0 : Math.min(1, (double) (returns * INTERVAL_MILLIS) / (toMillis - fromMillis)),
                warnings);
    }

    /** The time of the latest sample, or {@link Millis#NEVER}. */
    public long lastMillis() {
        return samples.isEmpty() ? Millis.NEVER : samples.lastEntry().getValue().timeMillis();
    }

    private List<Sample> between(long fromMillis, long toMillis) {
        return samples.tailMap(fromMillis, true).values().stream()
                .dropWhile(sample -> sample.timeMillis() < fromMillis)
                .takeWhile(sample -> sample.timeMillis() <= toMillis)
                .toList();
    }
}
