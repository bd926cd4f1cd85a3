package io.volgrid.calculators.analytics;

import io.volgrid.calculators.analytics.Spikes.Sample;
import io.volgrid.calculators.analytics.Spikes.Spike;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Warning;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** The reasons to doubt a realised variance. */
final class RealisedWarnings {
    private static final int MAX_SPIKES_NAMED = 20;

    /** The minimum share of a window that must lie between its first and last samples. */
    private static final double MIN_SPAN_SHARE = 0.75;

    private RealisedWarnings() {}

    /** One warning for each spike of the series that has a sample among those counted. */
    static List<Warning> spikes(List<Sample> series, List<Sample> counted) {
        Set<Sample> inWindow = new HashSet<>(counted);
        List<Warning> warnings = new ArrayList<>();
        Spikes detector = new Spikes(
                0,
                spike -> spike.samples().stream()
                        .filter(inWindow::contains)
                        .findFirst()
                        .ifPresent(first -> warnings.add(warningOf(spike, first))));
        series.forEach(sample -> detector.add(sample.timeMillis(), sample.value()));
        if (warnings.size() <= MAX_SPIKES_NAMED) {
            return warnings;
        }
        List<Warning> named = new ArrayList<>(warnings.subList(0, MAX_SPIKES_NAMED - 1));
        Warning next = warnings.get(named.size());
        String message = next.message() + "; later spikes not listed: " + (warnings.size() - MAX_SPIKES_NAMED);
        named.add(new Warning(next.code(), message, null, null, null, null, next.timeMillis()));
        return named;
    }

    /** A window with less than one sample interval left counts as ended. */
    static Optional<Warning> openWindow(long fromMillis, long toMillis, long nowMillis) {
        if (toMillis - nowMillis < SpotSamples.INTERVAL_MILLIS) {
            return Optional.empty();
        }
        return Optional.of(Warning.of(
                "window-open",
                "the window ends at " + Millis.iso(toMillis) + ", and only "
                        + percent(nowMillis - fromMillis, toMillis - fromMillis)
                        + " of it has passed, so realised variance and the premium will change"));
    }

    static Optional<Warning> fewReturns(int returns, long spanMillis, long elapsedMillis) {
        String message;
        if (returns < RealisedVariance.MIN_RETURNS) {
            message = "realised variance needs " + RealisedVariance.MIN_RETURNS
                    + " returns of spot, and the window has " + returns + "; only spot ticks give returns";
        } else if (spanMillis < MIN_SPAN_SHARE * elapsedMillis) {
            message = "the spot ticks span only " + percent(spanMillis, elapsedMillis)
                    + " of the window so far, so realised variance leaves the rest out";
        } else {
            return Optional.empty();
        }
        return Optional.of(Warning.of("too-few-returns", message));
    }

    private static Warning warningOf(Spike spike, Sample first) {
        String message = String.format(
                Locale.ROOT,
                "spot is %.7g at %s, between %.7g and %.7g; realised variance includes this spike%s",
                first.value(),
                Millis.iso(first.timeMillis()),
                spike.before().value(),
                spike.after().value(),
                spike.samples().size() == 1 ? "" : " of " + spike.samples().size() + " samples");
        return new Warning("spot-spike", message, null, null, null, null, first.timeMillis());
    }

    /** Rounded down, so that a part is never shown as 100%. */
    private static String percent(long part, long whole) {
        return String.format(Locale.ROOT, "%.1f%%", Math.floor(1000.0 * Math.max(0, part) / Math.max(1, whole)) / 10);
    }
}
