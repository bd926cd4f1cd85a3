package io.volgrid.calculators.method;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the warning rules found in one expiry. An index turns them into warnings, since only it knows the term's weight.
 *
 * @param rulesRevision the revision of the rules that looked
 * @param withoutMemory the method's result from this cut alone, where its memory made a difference
 */
public record Findings(
        int rulesRevision, List<Finding> list, @Nullable TermResult withoutMemory) {
    /**
     * One doubt.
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
