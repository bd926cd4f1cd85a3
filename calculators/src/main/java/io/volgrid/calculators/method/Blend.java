package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Combines two terms into a value at a constant tenor. */
public interface Blend {
    Reading of(Term near, Term next, long cutMillis, long tenorMillis);

    /** The near term's weight, (T₂ - T) / (T₂ - T₁). It leaves [0, 1] when the terms do not bracket the tenor. */
    static double nearWeight(long nearMillis, long nextMillis, long targetMillis) {
        return (double) (nextMillis - targetMillis) / (nextMillis - nearMillis);
    }

    /** False for a volatility that is not finite, or would be published as 0.00. */
    static boolean isPublishable(double percent) {
        return percent >= 0.005 && Double.isFinite(percent);
    }

    /** The reason to report for two failures: the earlier, unless only the later forbids republishing. */
    static Reason prevailing(@Nullable Reason earlier, Reason later) {
        return earlier == null || (earlier.allowsRepublishing() && !later.allowsRepublishing()) ? later : earlier;
    }

    /** Volatility in percent, linear in total variance. */
    static Reading variance(Term near, Term next, long cutMillis, long tenorMillis) {
        return scaledVariance(1).of(near, next, cutMillis, tenorMillis);
    }

    /** As {@link #variance}, with the volatility multiplied by a factor. */
    static Blend scaledVariance(double factor) {
        return (near, next, cutMillis, tenorMillis) -> {
            double weight = nearWeight(near.expiryMillis(), next.expiryMillis(), cutMillis + tenorMillis);
            double total = weight * near.years() * near.value() + (1 - weight) * next.years() * next.value();
            double percent = 100 * StrictMath.sqrt(total / Millis.years(tenorMillis)) * factor;
            return isPublishable(percent)
                    ? Reading.of(percent, List.of(near, next))
                    : Reading.missing(Reason.NEGATIVE_VARIANCE, List.of(near, next));
        };
    }

    /** The blend of both results, or else their reason and any term that exists. Null means an unlisted expiry. */
    default Reading ofResults(@Nullable TermResult near, @Nullable TermResult next, long cutMillis, long tenorMillis) {
        List<Term> terms = new ArrayList<>(2);
        Reason reason = null;
        for (TermResult result : Arrays.asList(near, next)) {
            if (result != null && result.term() != null) {
                terms.add(result.term());
            } else if (result != null) {
                reason = prevailing(reason, Objects.requireNonNull(result.reason()));
            }
        }
        if (near == null || next == null) {
            return Reading.missing(Reason.NO_EXPIRIES, terms);
        }
        return reason == null ? of(terms.get(0), terms.get(1), cutMillis, tenorMillis) : Reading.missing(reason, terms);
    }
}
