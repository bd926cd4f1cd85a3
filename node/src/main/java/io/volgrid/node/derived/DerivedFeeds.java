package io.volgrid.node.derived;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.feed.Feed;
import io.volgrid.protocol.settings.IndexCatalog;
import java.util.ArrayList;
import java.util.List;

/** The feeds of a catalogue's composites and pools. */
public final class DerivedFeeds {
    private DerivedFeeds() {}

    public static List<Feed> of(IndexCatalog catalog) {
        List<Feed> feeds = new ArrayList<>();
        for (Pool pool : catalog.pools()) {
            feeds.add(new DerivedFeed(pool.market(), pool.members(), port -> new PoolSource(pool, port)));
        }
        for (Composite composite : catalog.composites()) {
            List<MarketId> members =
                    composite.members().stream().map(Composite.Member::market).toList();
            feeds.add(new DerivedFeed(composite.market(), members, port -> new CompositeSource(composite, port)));
        }
        return feeds;
    }
}
