package io.volgrid.node.api;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;

/** An index that has published, with its market and its latest value. The value covers exactly one cut. */
public record Series(MarketId market, IndexSpec spec, IndexValue latest) {
    public String id() {
        return latest.index();
    }
}
