package io.volgrid.protocol.cluster;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import java.util.List;

/** Newly committed values, sent to every node to update its latest values. */
public record Published(List<Latest> values) implements ClusterMessage {
    public record Latest(MarketId market, IndexSpec spec, IndexValue value) {}
}
