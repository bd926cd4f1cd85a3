package io.volgrid.node.feed.connector;

/**
 * One connection to a venue, for one market, over any transport. The {@link Connector} creates a new instance for each
 * attempt and calls it on a single thread, so no method may block. An exception drops the connection.
 */
public interface VenueConnection {
    /** Starts connecting. */
    void open();

    /**
     * Does whatever is due, many times a second: sends requests, and reports {@code syncing} and then {@code live} to
     * the outbox. It calls {@link Connector#drop} if the venue exceeds the silence or sync timeout in the settings.
     */
    void poll();

    /** Disconnects. From then on the connection must not add ticks or call {@link Connector#drop}. */
    void close();
}
