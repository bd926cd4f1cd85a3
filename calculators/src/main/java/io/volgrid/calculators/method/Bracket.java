package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Chooses the nearest usable expiry on each side of the tenor, and never extrapolates. */
public record Bracket(long shortestMillis) {
    /** The least time that an expiry must have left. */
    public static final Parameter<Long> SHORTEST = Parameter.duration("shortest-expiry", 28 * Millis.DAY, "1h");

    /** Every expiry far enough away. With none it gives the first, whose term is shown beside the reason. */
    public List<Long> candidates(long cutMillis, List<Calculator.Listing> listings) {
        List<Long> candidates = new ArrayList<>(listings.size());
        for (Calculator.Listing listing : listings) {
            if (listing.expiryMillis() - cutMillis >= shortestMillis) {
                candidates.add(listing.expiryMillis());
            }
        }
        return candidates.isEmpty() && !listings.isEmpty()
                ? List.of(listings.get(0).expiryMillis())
                : List.copyOf(candidates);
    }

    public static Reading read(
            Blend blend, long cutMillis, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        int firstAfter = 0;
        while (firstAfter < candidates.size() && candidates.get(firstAfter) <= cutMillis + tenorMillis) {
            firstAfter++;
        }
        TermResult near = firstUsable(candidates, firstAfter - 1, -1, terms);
        TermResult next = firstUsable(candidates, firstAfter, 1, terms);
        return blend.ofResults(near, next, cutMillis, tenorMillis);
    }

    /**
     * A near term that expires exactly at the tenor leaves the next no weight, so it gives the value alone where the
     * reading lacks a next term. Any other reading is returned as it is.
     *
     * @param factor as in {@link Blend#scaledVariance}
     */
    public static Reading orLoneTerm(Reading reading, long targetMillis, double factor) {
        if (reading.terms().size() != 1 || reading.terms().get(0).expiryMillis() != targetMillis) {
            return reading;
        }
        double percent = 100 * StrictMath.sqrt(reading.terms().get(0).value()) * factor;
        return Blend.isPublishable(percent)
                ? Reading.of(percent, reading.terms())
                : Reading.missing(Reason.NEGATIVE_VARIANCE, reading.terms());
    }

    /** The first term on the walk; with none, the failure of the nearest expiry; null with no expiry at all. */
    private static @Nullable TermResult firstUsable(
            List<Long> candidates, int from, int step, LongFunction<TermResult> terms) {
        TermResult nearest = null;
        for (int i = from; i >= 0 && i < candidates.size(); i += step) {
            TermResult result = terms.apply(candidates.get(i));
            if (result.term() != null) {
                return result;
            }
            nearest = nearest == null ? result : nearest;
        }
        return nearest;
    }
}
