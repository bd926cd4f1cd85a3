package io.volgrid.protocol.cluster;

import io.volgrid.calculators.model.MarketId;
import org.jspecify.annotations.Nullable;

/** Messages to a market entity. */
public interface ToMarket extends ClusterMessage.Addressed {
    MarketId market();

    @Override
    default String entityId() {
        return market().toString();
    }

    /** An entity's report on the pending cuts. */
    sealed interface Progress extends ToMarket {}

    /** Starts the market if it is not running: a quiet market must still publish its cuts. */
    record Wake(MarketId market) implements ToMarket {}

    record ExpiryClosed(MarketId market, long generation, long expiryMillis, long cutMillis) implements Progress {}

    /**
     * All of the index's values up to the time are committed.
     *
     * @param error why the index cannot continue, or null. A field, because older nodes could not read a new message
     */
    record IndexStored(
            MarketId market,
            String index,
            long throughMillis,
            @Nullable String error) implements Progress {}

    /** An entity lacks cuts that will not be sent again, because it was restarted or moved. */
    record StateLost(MarketId market, long generation) implements Progress {}
}
