package io.volgrid.node.feed;

import io.volgrid.calculators.model.MarketId;
import java.util.List;

/**
 * A source of ticks that runs inside the cluster. It is started for a market on the node that owns the market, and
 * stopped when the market moves, so exactly one copy feeds each market.
 */
public interface Feed {
    /** The markets that should exist because of this feed. */
    List<MarketId> markets();

    /** Whether to start for the market. A feed of rates serves markets that it did not create. */
    default boolean serves(MarketId market) {
        return markets().contains(market);
    }

    /** True if this feed's ticks close the market's cuts, whatever clock the node was given. */
    default boolean drivesClock() {
        return false;
    }

    /**
     * True if it sends {@code feed} ticks. A node that dies cannot say that its feed is down, so the market's next owner
     * logs that before it closes the missed cuts.
     */
    default boolean reportsState() {
        return false;
    }

    /** Starts to feed the market, and returns at once. Closing the result stops it, without blocking. */
    AutoCloseable start(MarketId market, FeedPort port);
}
