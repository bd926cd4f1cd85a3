package io.volgrid.calculators.state;

import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one index is to publish for a cut, or for a run of cuts without a value.
 *
 * @param previousMillis the index's cut before this one, or {@link Millis#NEVER}
 * @param untilMillis the last cut of a run; otherwise the cut itself
 * @param blocked why the market as a whole has no value; null when it is live
 * @param candidates the expiries whose terms the index may use
 */
public record IndexCut(
        String index,
        IndexSpec spec,
        long previousMillis,
        long untilMillis,
        long republishMillis,
        MarketFacts facts,
        @Nullable Reason blocked,
        List<Long> candidates) {
    public long cutMillis() {
        return facts.cutMillis();
    }

    /** The spot that is stored beside the value: 0 unless the market is live. */
    public double liveSpot() {
        return blocked == null ? facts.spot() : 0;
    }

    /** The rest of a run, after the part that is published already. */
    public IndexCut after(long publishedMillis) {
        if (publishedMillis < cutMillis()) {
            return this;
        }
        long next = Millis.ceil(publishedMillis + 1, spec.intervalMillis());
        MarketFacts later = new MarketFacts(next, facts.spot(), facts.supplyCoins(), List.of());
        return new IndexCut(index, spec, publishedMillis, untilMillis, republishMillis, later, blocked, candidates);
    }
}
