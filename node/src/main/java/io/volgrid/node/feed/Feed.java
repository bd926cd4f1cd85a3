package io.volgrid.node.feed;

import io.volgrid.calculators.model.MarketId;
import java.util.List;

/**
 * A source of ticks that runs inside the cluster. It is started for a market on the node that owns the market, and
 * stopped when the market moves, so exactly one copy feeds each market.
 */
public interface Feed {
    /** The markets that the cluster creates for this feed. */
    List<MarketId> markets();

    /** Whether to start this feed for the market. The rates feed serves markets that it did not create. */
    default boolean serves(MarketId market) {
        return markets().contains(market);
    }

    /** True if this feed's ticks close the market's cuts, regardless of the node's clock setting. */
    default boolean drivesClock() {
        return false;
    }

    /**
     * True if this feed sends {@code feed} ticks. A crashed node cannot log that its feed is down, so the market's next
     * owner then logs it, before closing the missed cuts.
     */
    default boolean reportsState() {
        return false;
    }

    /** Starts feeding the market. Closing the result stops the feed. Neither call may block. */
    AutoCloseable start(MarketId market, FeedPort port);
}
