package io.volgrid.node;

import com.typesafe.config.Config;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.state.StoredRevisions;
import io.volgrid.node.feed.Feed;
import io.volgrid.protocol.settings.IndexSettings;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What a node is started with.
 *
 * @param config the operator's settings only; the node adds the defaults
 * @param settingsFor gives a new market's settings
 * @param settingsOver given a market's stored settings, gives those that replace them
 * @param isStated whether the operator gave settings for a market; if not, it keeps those in its log
 */
public record NodeSetup(
        Config config,
        Function<MarketId, MarketSettings> settingsFor,
        BiFunction<MarketId, MarketSettings, MarketSettings> settingsOver,
        Predicate<MarketId> isStated,
        List<Feed> feeds) {
    /** Stored markets keep their method revisions, because {@code settingsFor} cannot ask for an upgrade. */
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

    /** Takes the indices and markets from the settings. */
    public static NodeSetup of(Config config, List<Feed> feeds) {
        IndexPlan plan = IndexSettings.from(config);
        return new NodeSetup(config, plan::settingsFor, plan::settingsOver, plan::isStated, feeds);
    }
}
