package io.volgrid.node.feed.deribit;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.node.feed.FeedSettings;
import io.volgrid.node.feed.FeedType;
import io.volgrid.node.feed.connector.RateLimiter;
import io.volgrid.node.feed.connector.VenueFeed;
import io.volgrid.protocol.Limits;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Deribit's settings, and the rate limits and listings that a node's connections share. */
public final class DeribitApi {
    /** The venue allows 32 connections per IP address, and may count a dropped one while its replacement opens. */
    private static final int MAX_ASSETS = 16;

    private static final int BURST = 5;
    private static final String DEFAULTS = """
            depth = 20
            interval = 100ms
            relist = 10m
            subscribe-spacing = 350ms
            listing-spacing = 1100ms
            """;

    public static final FeedType TYPE = VenueFeed.type("deribit", MAX_ASSETS, DEFAULTS, settings -> {
        DeribitApi api = new DeribitApi(settings);
        return connector -> new DeribitConnection(connector, api);
    });

    final URI address;
    final int depth;
    final String interval;
    final long relistMillis;
    final RateLimiter subscribeLimiter;

    /** The latest listings, by currency and kind. */
    final Map<String, Listing> listings = new ConcurrentHashMap<>();

    private final RateLimiter listingLimiter;
    private final RateLimiter sustainedListingLimiter;
    private long firstListingWantedMillis = RateLimiter.steadyMillis();

    /** A reply to {@code get_instruments}, and when it was requested, by {@link RateLimiter#steadyMillis}. */
    record Listing(List<Instrument> instruments, long requestedMillis) {}

    private DeribitApi(FeedSettings settings) {
        address = FeedSettings.parseAddress(settings.addressOr("wss://www.deribit.com/ws/api/v2"), "ws");
        depth = settings.count("depth", Limits.from(settings.root()).levelsPerSide());
        interval = settings.oneOf("interval", List.of("100ms", "agg2"));
        relistMillis = settings.millis("relist");
        subscribeLimiter = new RateLimiter(settings.millis("subscribe-spacing"), BURST);
        // The venue has announced both one listing a second, and one in ten seconds with a small burst. Obey both.
        listingLimiter = new RateLimiter(settings.millis("listing-spacing"), 1);
        sustainedListingLimiter = new RateLimiter(10 * settings.millis("listing-spacing"), BURST);
    }

    /** A market's first listing has priority: a refresh waits until no first one has been wanted for the given time. */
    synchronized boolean tryAcquireListing(boolean first, long yieldMillis) {
        if (first) {
            firstListingWantedMillis = RateLimiter.steadyMillis();
        } else if (RateLimiter.steadyMillis() - firstListingWantedMillis < yieldMillis) {
            return false;
        }
        return listingLimiter.isReady() && sustainedListingLimiter.tryAcquire() && listingLimiter.tryAcquire();
    }

    /** Delays the requests of all markets, because the venue limits by IP address. */
    void slowDown() {
        subscribeLimiter.drain();
        listingLimiter.drain();
    }
}
