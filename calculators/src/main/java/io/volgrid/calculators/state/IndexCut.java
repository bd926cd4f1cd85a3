package io.volgrid.calculators.state;

import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.quality.CheckedCalculator;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One index's work at a cut, or for a run of cuts without a value.
 *
 * @param previousMillis the index's cut before this one, or {@link Millis#NEVER}
 * @param untilMillis the last cut of a run; otherwise the cut itself
 * @param blocked why there is no value, regardless of the expiries; null when the market is live
 * @param candidates the expiries whose terms the index may use
 * @param rulesRevision the revision of the warning rules on the node that planned the cut; 0 from release 0.1.0
 * @param lastValue the value from an export's opening, while it is recent enough to be republished
 */
public record IndexCut(
        String index,
        IndexSpec spec,
        long previousMillis,
        long untilMillis,
        long republishMillis,
        MarketFacts facts,
        @Nullable Reason blocked,
        List<Long> candidates,
        int rulesRevision,
        Tick.@Nullable LastValue lastValue) {
    public long cutMillis() {
        return facts.cutMillis();
    }

    /** The spot that is stored beside the value: 0 unless the market is live. */
    public double liveSpot() {
        return blocked == null ? facts.spot() : 0;
    }

    /** The part of a run that follows the cuts already published. */
    public IndexCut after(long publishedMillis) {
        if (publishedMillis < cutMillis()) {
            return this;
        }
        long next = Millis.ceil(publishedMillis + 1, spec.intervalMillis());
        MarketFacts later = new MarketFacts(next, facts.spot(), facts.supplyCoins(), List.of());
        return new IndexCut(
                index,
                spec,
                publishedMillis,
                untilMillis,
                republishMillis,
                later,
                blocked,
                candidates,
                rulesRevision,
                lastValue);
    }

    /**
     * The revision of the rules that give this cut's warnings from these terms. It is 0 if a node of another release
     * calculated part of them, as during an upgrade: the warnings may then be incomplete.
     */
    public int rulesRevisionWith(Collection<TermResult> terms) {
        return rulesRevision == CheckedCalculator.RULES_REVISION
                        && terms.stream().allMatch(CheckedCalculator::isChecked)
                ? rulesRevision
                : 0;
    }
}
