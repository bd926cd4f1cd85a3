package io.volgrid.ops.demo;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.feed.ForwardingFeed;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** Starts a derived market at a given time. Otherwise it would calculate every cut since its members began. */
final class DelayedFeed extends ForwardingFeed {
    private final long fromMillis;

    DelayedFeed(Feed feed, long fromMillis) {
        super(feed);
        this.fromMillis = fromMillis;
    }

    @Override
    public AutoCloseable start(MarketId market, FeedPort port) {
        return super.start(market, new FeedPort() {
            @Override
            public CompletionStage<Void> send(List<Tick> ticks) {
                return port.send(ticks);
            }

            @Override
            public long closedMillis() {
                return Math.max(port.closedMillis(), fromMillis - 1);
            }

            @Override
            public Grid grid() {
                return port.grid();
            }
        });
    }
}
