package io.volgrid.protocol.cluster;

import io.volgrid.calculators.model.MarketId;
import org.jspecify.annotations.Nullable;

/** What a market entity takes. */
public interface ToMarket extends ClusterMessage.Addressed {
    MarketId market();

    @Override
    default String entityId() {
        return market().toString();
    }

    /** News of the cuts in flight. */
    sealed interface Progress extends ToMarket {}

    /** Starts the market if it is not running: a quiet market must still publish its cuts. */
    record Wake(MarketId market) implements ToMarket {}

    record ExpiryClosed(MarketId market, long generation, long expiryMillis, long cutMillis) implements Progress {}

    /**
     * All of the index's values up to the time are committed.
     *
     * @param error why the index cannot go on, if so. It is no message of its own, since older nodes could not read one
     */
    record IndexStored(
            MarketId market,
            String index,
            long throughMillis,
            @Nullable String error) implements Progress {
        public IndexStored(MarketId market, String index, long throughMillis) {
            this(market, index, throughMillis, null);
        }
    }

    /** An entity lacks cuts that will not be sent again, because it was restarted or moved. */
    record StateLost(MarketId market, long generation) implements Progress {}
}
