package io.volgrid.node.feed.connector;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.feed.FeedSettings;
import io.volgrid.node.feed.FeedType;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The feed of a venue: one market for each configured asset, and one {@link Connector} for each market. */
public record VenueFeed(
        List<MarketId> markets,
        ConnectorSettings settings,
        RateLimiter connectLimiter,
        Function<Connector, VenueConnection> connections)
        implements Feed {
    private static final int CONNECT_BURST = 5;

    /**
     * A venue's entry for the registry of feeds.
     *
     * @param defaults in HOCON, the venue's own settings, and any shared ones whose defaults it changes
     * @param setup reads the address and those settings, once for each node, and returns a factory of connections
     */
    public static FeedType type(
            String venue,
            int maxAssets,
            String defaults,
            Function<FeedSettings, Function<Connector, VenueConnection>> setup) {
        return new FeedType(venue, ConnectorSettings.DEFAULTS + defaults, given -> {
            ConnectorSettings shared = ConnectorSettings.from(given);
            RateLimiter limiter = new RateLimiter(shared.minBackoffMillis(), CONNECT_BURST);
            return new VenueFeed(readMarkets(venue, maxAssets, given), shared, limiter, setup.apply(given));
        });
    }

    @Override
    public boolean reportsState() {
        return true;
    }

    @Override
    public AutoCloseable start(MarketId market, FeedPort port) {
        return new Connector(this, market, port).start();
    }

    private static List<MarketId> readMarkets(String venue, int maxAssets, FeedSettings given) {
        List<String> assets = given.list("assets").stream()
                .map(asset -> asset.toLowerCase(Locale.ROOT))
                .distinct()
                .toList();
        if (assets.isEmpty() || assets.size() > maxAssets) {
            throw given.invalid("assets", "name 1 to " + maxAssets + " assets, since the venue limits connections");
        }
        for (String asset : assets) {
            if (!asset.matches("[a-z0-9]{1,16}")) {
                throw given.invalid("assets", "'" + Spelling.shorten(asset) + "' is not an asset, such as btc or sol");
            }
        }
        return assets.stream().map(asset -> new MarketId(venue, asset)).toList();
    }
}
