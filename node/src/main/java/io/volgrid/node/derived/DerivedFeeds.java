package io.volgrid.node.derived;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.ForwardingFeed;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The feeds of a plan's composites and pools. */
public final class DerivedFeeds {
    private DerivedFeeds() {}

    /** The feeds skip all cuts up to {@code skipThroughMillis}. Give {@link Millis#NEVER} to skip none. */
    public static List<Feed> of(IndexPlan plan, long skipThroughMillis) {
        List<Feed> feeds = new ArrayList<>();
        for (Pool pool : plan.pools()) {
            feeds.add(new DerivedFeed(
                    pool.market(),
                    pool.members(),
                    (grid, closed) -> new PoolSource(pool, grid, Math.max(closed, skipThroughMillis))));
        }
        for (Composite composite : plan.composites()) {
            List<MarketId> members =
                    composite.members().stream().map(Composite.Member::market).toList();
            feeds.add(new DerivedFeed(
                    composite.market(),
                    members,
                    (grid, closed) -> new CompositeSource(composite, grid, Math.max(closed, skipThroughMillis))));
        }
        return feeds;
    }

    /** The derived feeds plus the others. The others skip derived markets, where any tick would close cuts. */
    public static List<Feed> beside(List<Feed> others, IndexPlan plan) {
        List<Feed> feeds = new ArrayList<>(of(plan, Millis.NEVER));
        Set<MarketId> derived =
                feeds.stream().flatMap(feed -> feed.markets().stream()).collect(Collectors.toSet());
        for (Feed other : others) {
            for (MarketId market : other.markets()) {
                if (derived.contains(market)) {
                    throw new BadInputException(
                            market + " has a feed, so it cannot be a pool's or a composite's market too");
                }
            }
            feeds.add(new SkippingDerived(other, derived));
        }
        return feeds;
    }

    private static final class SkippingDerived extends ForwardingFeed {
        private final Set<MarketId> derived;

        SkippingDerived(Feed feed, Set<MarketId> derived) {
            super(feed);
            this.derived = derived;
        }

        @Override
        public boolean serves(MarketId market) {
            return !derived.contains(market) && super.serves(market);
        }
    }
}
