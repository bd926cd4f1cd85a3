package io.volgrid.calculators.quality;

import io.volgrid.calculators.method.Findings.Finding;
import io.volgrid.calculators.model.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects one term's findings. It keeps only a few, because they are sent to the index at every cut. */
final class FindingList {
    private static final int MAX_PER_RULE = 5;

    // The term's weight is unknown here, so drop only what would not warn even in these extremes: an index of 600
    // points from this term alone, or a skewness with a weight of 10. Beyond them, the far-expiries rule warns.
    private static final double MAX_INDEX_POINTS = 600;
    private static final double MAX_WEIGHT = 10;

    private final double maxPointsPerExposure;
    private final List<Finding> findings = new ArrayList<>();

    FindingList(Term term) {
        maxPointsPerExposure = term.measure() == Term.Measure.SKEWNESS
                ? MAX_WEIGHT
                : MAX_INDEX_POINTS / (2 * term.value() * term.years());
    }

    /** Whether an exposure is large enough to be added. */
    boolean matters(Rule rule, double exposure) {
        return exposure * maxPointsPerExposure > rule.thresholdPoints;
    }

    void add(Rule rule, @Nullable String instrument, @Nullable Double strike, double exposure, Double... numbers) {
        findings.add(new Finding(rule.name(), instrument, strike, exposure, Arrays.asList(numbers)));
    }

    /** The largest findings of each rule. Ties go to those added first. */
    List<Finding> largest() {
        findings.sort(Comparator.comparing(Finding::rule).thenComparingDouble(finding -> -finding.exposure()));
        List<Finding> kept = new ArrayList<>(findings.size());
        for (int i = 0; i < findings.size(); i++) {
            if (i < MAX_PER_RULE
                    || !findings.get(i - MAX_PER_RULE)
                            .rule()
                            .equals(findings.get(i).rule())) {
                kept.add(findings.get(i));
            }
        }
        return kept;
    }
}
