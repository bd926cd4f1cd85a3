package io.volgrid.node.feed.deribit;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.feed.FeedSettings;
import io.volgrid.node.feed.connector.RateLimiter;
import io.volgrid.protocol.Limits;
import java.net.URI;
import java.net.http.HttpClient;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Deribit's public WebSocket API: one connection for each market, and what a node's connections share. */
public final class DeribitFeed implements Feed {
    /** The venue allows 32 connections an address. A dropped one may still count there while its successor opens. */
    private static final int MAX_ASSETS = 16;

    private static final int BURST = 5;

    /** The venue has also announced one listing in ten seconds, with a small burst. Both limits are kept. */
    private static final int SUSTAINED_LISTING_SPACINGS = 10;

    final URI address;
    final int depth;
    final String interval;
    final long silenceMillis;
    final long syncTimeoutMillis;
    final long minBackoffMillis;
    final long maxBackoffMillis;
    final long relistMillis;
    final int bufferTicks;
    final RateLimiter connects;
    final RateLimiter subscribes;
    final Map<String, Listing> listings = new ConcurrentHashMap<>();

    private final List<MarketId> markets;
    private final RateLimiter listingsApart;
    private final RateLimiter listingsSustained;
    private @Nullable HttpClient client;
    private long firstWantedMillis = RateLimiter.steadyMillis();

    /** One answer to {@code get_instruments}, and when it was asked for on the steady clock. */
    record Listing(List<Instrument> instruments, long askedMillis) {}

    public DeribitFeed(URI address, Config root) {
        FeedSettings settings = new FeedSettings("deribit", root);
        this.address = address;
        markets = markets(settings);
        depth = settings.count("depth", Limits.from(root).levelsPerSide());
        interval = settings.oneOf("interval", List.of("100ms", "agg2"));
        silenceMillis = settings.millis("silence");
        syncTimeoutMillis = settings.millis("sync-timeout");
        minBackoffMillis = settings.millis("min-backoff");
        maxBackoffMillis = Math.max(minBackoffMillis, settings.millis("max-backoff"));
        relistMillis = settings.millis("relist");
        bufferTicks = settings.count("buffer", 10_000_000);
        connects = new RateLimiter(minBackoffMillis, BURST);
        subscribes = new RateLimiter(settings.millis("subscribe-spacing"), BURST);
        listingsApart = new RateLimiter(settings.millis("listing-spacing"), 1);
        listingsSustained = new RateLimiter(SUSTAINED_LISTING_SPACINGS * settings.millis("listing-spacing"), BURST);
    }

    @Override
    public List<MarketId> markets() {
        return markets;
    }

    @Override
    public boolean reportsState() {
        return true;
    }

    @Override
    public AutoCloseable start(MarketId market, FeedPort port) {
        DeribitConnector connector = new DeribitConnector(this, market, port);
        connector.start();
        return connector;
    }

    synchronized HttpClient client() {
        if (client == null) {
            client = HttpClient.newHttpClient();
        }
        return client;
    }

    /** A market that has no listing yet goes before those that only refresh theirs. */
    synchronized boolean mayList(boolean first) {
        if (first) {
            firstWantedMillis = RateLimiter.steadyMillis();
        } else if (RateLimiter.steadyMillis() - firstWantedMillis < minBackoffMillis) {
            return false;
        }
        return listingsApart.isReady() && listingsSustained.tryTake() && listingsApart.tryTake();
    }

    /** The venue counts by address, so one market's excess is every market's. */
    void slowDown() {
        subscribes.empty();
        listingsApart.empty();
    }

    private static List<MarketId> markets(FeedSettings settings) {
        List<String> assets = settings.words("assets").stream()
                .map(asset -> asset.toLowerCase(Locale.ROOT))
                .distinct()
                .toList();
        if (assets.isEmpty() || assets.size() > MAX_ASSETS) {
            throw settings.refusal(
                    "assets",
                    "name 1 to " + MAX_ASSETS + " assets: each takes one of the connections"
                            + " that the venue allows");
        }
        for (String asset : assets) {
            if (!asset.matches("[a-z0-9]{1,16}")) {
                throw settings.refusal(
                        "assets", "'" + Spelling.shorten(asset) + "' is not an asset, such as btc or sol");
            }
        }
        return assets.stream()
                .map(asset -> new MarketId(MarketId.DEFAULT_VENUE, asset))
                .toList();
    }
}
