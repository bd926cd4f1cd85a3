package io.volgrid.node;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.node.feed.Feed;
import io.volgrid.protocol.settings.IndexCatalog;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What a node is started with.
 *
 * @param config the operator's settings only; the node adds the defaults
 * @param isStated whether the operator gave settings for a market; if not, it keeps those in its log
 */
public record NodeSetup(
        Config config, Function<MarketId, MarketSettings> settingsFor, Predicate<MarketId> isStated, List<Feed> feeds) {
    /** With the indices and markets that the settings define. */
    public static NodeSetup of(Config config, List<Feed> feeds) {
        IndexCatalog catalog = IndexCatalog.from(config);
        return new NodeSetup(config, catalog::settingsFor, catalog::isStated, feeds);
    }
}
