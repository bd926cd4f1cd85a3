package io.volgrid.protocol.cluster;

import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.state.IndexCut;

/** Messages to an index entity. */
public interface ToIndex extends ClusterMessage.Addressed {
    /**
     * Publish the cut once each candidate expiry has sent its term.
     *
     * @param sequence the event of the market's log that closed the cut; 0 from a node of release 0.1.0
     */
    record Task(Stamp stamp, IndexCut cut, long sequence) implements ToIndex {
        @Override
        public String entityId() {
            return ClusterMessage.entityId(stamp.market(), cut.index());
        }
    }

    record TermReady(MarketId market, String index, long cutMillis, long expiryMillis, TermResult result)
            implements ToIndex {
        @Override
        public String entityId() {
            return ClusterMessage.entityId(market, index);
        }
    }

    /** The market no longer publishes this index. */
    record Retire(String entityId) implements ToIndex {}
}
