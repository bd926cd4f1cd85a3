package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;

/** Chooses two monthly expiries, and rolls to the next when the first is too close to expiry. */
public record MonthlyPair(long rollMillis, boolean followsTenor) {
    /** Which monthlies to use: the first two, or those around the tenor, which suits tenors over 30 days. */
    public static final Parameter<String> EXPIRIES = Parameter.choice("expiries", "first-two", "around-tenor");

    /** The minimum time to expiry of a monthly. */
    public static Parameter<Long> roll(String defaultText) {
        return Parameter.duration("roll", 28 * Millis.DAY, defaultText);
    }

    public static MonthlyPair of(Parameter<Long> roll, Parameters parameters) {
        return new MonthlyPair(roll.in(parameters), EXPIRIES.in(parameters).equals("around-tenor"));
    }

    /** The two expiries. If there is no pair, a single expiry, so that its term can be shown with the reason. */
    public List<Long> candidates(long cutMillis, long tenorMillis, List<Calculator.Listing> listings) {
        List<Long> pair = new ArrayList<>(2);
        for (Calculator.Listing listing : listings) {
            if (!listing.monthly() || listing.expiryMillis() - cutMillis < rollMillis) {
                continue;
            }
            if (pair.size() == 2) {
                if (!followsTenor || pair.get(1) > cutMillis + tenorMillis) {
                    break;
                }
                pair.remove(0);
            }
            pair.add(listing.expiryMillis());
        }
        return pair.isEmpty() && !listings.isEmpty() ? List.of(listings.get(0).expiryMillis()) : List.copyOf(pair);
    }

    public static Reading read(
            Blend blend, long cutMillis, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        TermResult near = candidates.isEmpty() ? null : terms.apply(candidates.get(0));
        TermResult next = candidates.size() < 2 ? null : terms.apply(candidates.get(1));
        return blend.ofResults(near, next, cutMillis, tenorMillis);
    }
}
