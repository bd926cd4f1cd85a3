package io.volgrid.node.market;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.api.Grid;
import io.volgrid.node.cluster.Liveness;
import io.volgrid.node.dispatch.CutDispatcher;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.store.Store;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Predicate;

/**
 * What a market needs from its node.
 *
 * @param background runs the blocking database calls that a cut waits for
 * @param housekeeping runs those that no cut waits for
 */
public record MarketServices(
        MarketPolicy policy,
        Store store,
        EntitySender sender,
        Liveness liveness,
        List<Feed> feeds,
        Grid grid,
        Executor background,
        Executor housekeeping) {
    CutDispatcher.Services forDispatcher() {
        return new CutDispatcher.Services(policy, store, sender, grid.meters(), background, housekeeping);
    }

    boolean hasFeed(MarketId market, Predicate<Feed> condition) {
        return feeds.stream().anyMatch(feed -> condition.test(feed) && feed.serves(market));
    }
}
