package io.volgrid.node.feed.connector;

import io.volgrid.node.feed.FeedSettings;

/** The settings that every venue's feed has. docs/feeds.md describes them. */
public record ConnectorSettings(
        long silenceMillis, long syncTimeoutMillis, long minBackoffMillis, long maxBackoffMillis, int bufferTicks) {
    static final String DEFAULTS = """
            assets = [btc, eth]
            silence = 10s
            sync-timeout = 2m
            min-backoff = 1s
            max-backoff = 1m
            buffer = 50000
            """;

    static ConnectorSettings from(FeedSettings settings) {
        return new ConnectorSettings(
                settings.millis("silence"),
                settings.millis("sync-timeout"),
                settings.millis("min-backoff"),
                Math.max(settings.millis("min-backoff"), settings.millis("max-backoff")),
                settings.count("buffer", 10_000_000));
    }
}
