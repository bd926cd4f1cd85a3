package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import org.jspecify.annotations.Nullable;

/**
 * An expiry's term, or why it has none.
 *
 * @param findings null before the warning rules are applied, and in a result from a node of release 0.1.0
 */
public record TermResult(
        @Nullable Term term,
        @Nullable Reason reason,
        @Nullable Findings findings) {
    public TermResult {
        if ((term == null) == (reason == null)) {
            throw new IllegalArgumentException("term " + term + ", reason " + reason);
        }
    }

    public static TermResult of(Term term) {
        return new TermResult(term, null, null);
    }

    public static TermResult missing(Reason reason) {
        return new TermResult(null, reason, null);
    }

    public TermResult with(Findings found) {
        return new TermResult(term, reason, found);
    }
}
