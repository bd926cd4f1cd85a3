package io.volgrid.node.market;

import java.util.concurrent.Executor;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.api.Grid;
import java.util.List;
import io.volgrid.node.cluster.Liveness;
import io.volgrid.node.entity.Post;
import io.volgrid.node.store.Store;

/**
 * What a market needs from its node.
 *
 * @param background runs the database's blocking calls
 */
public record MarketServices(
        MarketPolicy policy,
        Store store,
        Post post,
        Liveness liveness,
        List<Feed> feeds,
        Grid grid,
        Executor background) {}
