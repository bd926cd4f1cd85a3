package io.volgrid.node.feed;

import java.util.function.Function;

/**
 * A feed that {@code --feed} can name.
 *
 * @param defaults in HOCON, every key that {@code volgrid.feeds.NAME} accepts, with its default
 */
public record FeedType(String name, String defaults, Function<FeedSettings, Feed> factory) {}
