package io.volgrid.node.grid;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import io.micrometer.core.instrument.MeterRegistry;
import io.volgrid.node.cluster.Liveness;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.store.Store;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * What a node's grid is made of.
 *
 * @param queries runs short blocking reads
 * @param replays runs rebuilds of a past cut, and rejects when too many wait
 */
public record GridParts(
        ActorSystem<?> system,
        Store store,
        LatestValues board,
        EntitySender post,
        Liveness liveness,
        MarketPolicy policy,
        MeterRegistry meters,
        Executor queries,
        Executor replays,
        int ticksUnderWay) {
    /** Waits for the reply to whatever {@code sending} posts. */
    <R> CompletionStage<R> ask(Duration patience, Consumer<ActorRef<R>> sending) {
        // The ask itself goes nowhere: it only lends its reply address and its timeout.
        return AskPattern.<Object, R>ask(
                system.ignoreRef(),
                replyTo -> {
                    sending.accept(replyTo);
                    return akka.NotUsed.getInstance();
                },
                patience,
                system.scheduler());
    }
}
