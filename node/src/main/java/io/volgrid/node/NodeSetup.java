package io.volgrid.node;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.state.StoredRevisions;
import io.volgrid.node.feed.Feed;
import io.volgrid.protocol.settings.IndexCatalog;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What a node is started with.
 *
 * @param config the operator's settings only; the node adds the defaults
 * @param settingsFor a new market's settings
 * @param settingsOver the settings that replace a market's stored ones
 * @param isStated whether the operator gave settings for a market; if not, it keeps those in its log
 */
public record NodeSetup(
        Config config,
        Function<MarketId, MarketSettings> settingsFor,
        BiFunction<MarketId, MarketSettings, MarketSettings> settingsOver,
        Predicate<MarketId> isStated,
        List<Feed> feeds) {
    /** With stored markets keeping their revisions, since such a function cannot say that it names the latest. */
    public NodeSetup(
            Config config,
            Function<MarketId, MarketSettings> settingsFor,
            Predicate<MarketId> isStated,
            List<Feed> feeds) {
        this(
                config,
                settingsFor,
                (market, stored) -> StoredRevisions.keepUnderDefaults(market, settingsFor.apply(market), stored),
                isStated,
                feeds);
    }

    /** With the indices and markets that the settings define. */
    public static NodeSetup of(Config config, List<Feed> feeds) {
        IndexCatalog catalog = IndexCatalog.from(config);
        return new NodeSetup(config, catalog::settingsFor, catalog::settingsOver, catalog::isStated, feeds);
    }
}
