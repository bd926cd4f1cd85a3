package io.volgrid.calculators.method;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the warning rules found in one expiry. The index turns findings into warnings, since it has the term's weight.
 *
 * @param rulesRevision the revision of the rules that were applied
 * @param withoutMemory the method's result from this cut alone, if its memory changed the result
 */
public record Findings(
        int rulesRevision, List<Finding> list, @Nullable TermResult withoutMemory) {
    /**
     * One possible fault.
     *
     * @param rule the name of the rule that raised it
     * @param exposure the total variance at stake, or ten times the skewness; 0 for a rule that gives no points
     * @param numbers the figures for the rule's message
     */
    public record Finding(
            String rule,
            @Nullable String instrument,
            @Nullable Double strike,
            double exposure,
            List<Double> numbers) {}
}
