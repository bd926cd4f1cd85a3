package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Chooses the nearest usable expiry on each side of the tenor, and never extrapolates. */
public record Bracket(long minExpiryMillis) {
    /** The minimum time to expiry. */
    public static final Parameter<Long> MIN_EXPIRY = Parameter.duration("shortest-expiry", 28 * Millis.DAY, "1h");

    /** Every expiry that is far enough away. If none is, the first, so that its term can be shown with the reason. */
    public List<Long> candidates(long cutMillis, List<Calculator.Listing> listings) {
        List<Long> candidates = new ArrayList<>(listings.size());
        for (Calculator.Listing listing : listings) {
            if (listing.expiryMillis() - cutMillis >= minExpiryMillis) {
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
     * If the reading's only term expires exactly at the tenor, returns the value of that term alone: a later term would
     * have no weight. Returns any other reading unchanged.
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

    /** The first result with a term in this direction, or else the nearest failure, or null if there is no expiry. */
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
