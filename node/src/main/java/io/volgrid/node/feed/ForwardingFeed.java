package io.volgrid.node.feed;

import io.volgrid.calculators.model.MarketId;
import java.util.List;

/**
 * The base class of every feed that wraps another. A wrapper that implemented {@link Feed} itself would silently get
 * the default of any method that it left out.
 */
public abstract class ForwardingFeed implements Feed {
    private final Feed delegate;

    protected ForwardingFeed(Feed delegate) {
        this.delegate = delegate;
    }

    @Override
    public List<MarketId> markets() {
        return delegate.markets();
    }

    @Override
    public boolean serves(MarketId market) {
        return delegate.serves(market);
    }

    @Override
    public boolean drivesClock() {
        return delegate.drivesClock();
    }

    @Override
    public boolean reportsState() {
        return delegate.reportsState();
    }

    @Override
    public AutoCloseable start(MarketId market, FeedPort port) {
        return delegate.start(market, port);
    }
}
