package io.volgrid.node.feed;

import akka.actor.typed.ActorSystem;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** A running feed's way into its market. */
public interface FeedPort {
    /**
     * Stores the ticks, exactly once, retrying through faults. Send the next batch only when this one has completed.
     * It fails with a {@link Refusal} if the market will never take the batch, and is cancelled once the feed is stopped.
     */
    CompletionStage<Void> send(List<Tick> ticks);

    /** The time through which the market's cuts were closed when the feed started; {@link Millis#NEVER} if new. */
    long closedMillis();

    Grid grid();

    ActorSystem<?> system();
}
