package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import org.jspecify.annotations.Nullable;

/** An expiry's term, or why it has none. */
public record TermResult(@Nullable Term term, @Nullable Reason reason) {
    public TermResult {
        if ((term == null) == (reason == null)) {
            throw new IllegalArgumentException("term " + term + ", reason " + reason);
        }
    }

    public static TermResult of(Term term) {
        return new TermResult(term, null);
    }

    public static TermResult missing(Reason reason) {
        return new TermResult(null, reason);
    }
}
