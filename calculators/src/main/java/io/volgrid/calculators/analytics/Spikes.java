package io.volgrid.calculators.analytics;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds the spikes in a series: one to three samples that differ from it by a factor of 2 or more, up or down, after
 * which it returns. A lasting move is not a spike, so the first and last samples never are. Holds five samples at most.
 */
public final class Spikes {
    /** The maximum length of a spike. */
    public static final int MAX_SAMPLES = 3;

    private static final double MIN_FACTOR = 2;

    private final double minDistance;
    private final Consumer<Spike> listener;

    /** The last sample known to belong to the series, then those that have left it since. */
    private final List<Sample> window = new ArrayList<>();

    public record Sample(long timeMillis, double value) {}

    /** The stray samples, oldest first, with the sample of the series on each side of them. */
    public record Spike(Sample before, List<Sample> samples, Sample after) {
        public Spike {
            samples = List.copyOf(samples);
        }
    }

    /**
     * Makes a detector for one series.
     *
     * @param minDistance a spike must also be more than this far from the series, in the series' unit; 0 for no limit
     * @param listener receives each spike once the sample after it has been added
     */
    public Spikes(double minDistance, Consumer<Spike> listener) {
        this.minDistance = minDistance;
        this.listener = listener;
    }

    /** Adds the next sample. Call it in time order, with finite values; zero and negative ones are allowed. */
    public void add(long timeMillis, double value) {
        Sample sample = new Sample(timeMillis, value);
        if (window.isEmpty() || isBack(value)) {
            if (window.size() > 1) {
                listener.accept(new Spike(window.get(0), window.subList(1, window.size()), sample));
            }
            window.clear();
        }
        window.add(sample);
        if (window.size() > 1 + MAX_SAMPLES) {
            // The move lasted. Check the samples after its first one again, against the new level.
            List<Sample> moved = List.copyOf(window.subList(1, window.size()));
            window.clear();
            moved.forEach(each -> add(each.timeMillis(), each.value()));
        }
    }

    /** A value that drifts just inside the factor, as in 100, 201, 199, has not come back. */
    private boolean isBack(double value) {
        double level = window.get(0).value();
        return !isFar(level, value)
                && (window.size() == 1
                        || Math.abs(value - level)
                                < Math.abs(value - window.get(1).value()));
    }

    private boolean isFar(double level, double value) {
        double low = Math.min(Math.abs(level), Math.abs(value));
        double high = Math.max(Math.abs(level), Math.abs(value));
        return Math.abs(value - level) > minDistance && (level * value < 0 || high >= MIN_FACTOR * low);
    }
}
