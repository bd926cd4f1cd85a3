package io.volgrid.node.feed;

import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** A running feed's access to its market and node. */
public interface FeedPort {
    /**
     * Stores the ticks exactly once, retrying temporary failures. Send the next batch only after this one completes.
     * Fails with a {@code Refusal} if the batch is rejected for good, and is cancelled once the feed is stopped.
     */
    CompletionStage<Void> send(List<Tick> ticks);

    /** The time through which cuts were closed when the feed started, or {@code Millis.NEVER} for a new market. */
    long closedMillis();

    /**
     * Reports that every tick received up to this time on the node's clock is stored. A feed that buffers its ticks
     * should call this many times a second. Its market then closes no cut far beyond that time, and keeps the feed
     * running while the database refuses writes.
     */
    default void storedThrough(long timeMillis) {}

    Grid grid();
}
