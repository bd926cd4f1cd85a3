package io.volgrid.node.grid;

import akka.NotUsed;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import io.micrometer.core.instrument.MeterRegistry;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.cluster.Liveness;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.store.Store;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The dependencies of a {@link ClusterGrid}.
 *
 * @param sender sends straight to the shard regions
 * @param queries runs short blocking reads
 * @param replays runs rebuilds of a past cut, and rejects them when its queue is full
 */
public record GridParts(
        ActorSystem<?> system,
        Store store,
        LatestValues latestValues,
        EntitySender sender,
        Liveness liveness,
        MarketPolicy policy,
        MeterRegistry meters,
        Executor queries,
        Executor replays,
        int maxTicksInFlight) {
    /** Gives {@code sending} a reply address, and completes with the reply. */
    <R> CompletionStage<R> ask(Duration timeout, Consumer<ActorRef<R>> sending) {
        // Ask ignoreRef, only to get a reply address with a timeout.
        return AskPattern.<Object, R>ask(
                system.ignoreRef(),
                replyTo -> {
                    sending.accept(replyTo);
                    return NotUsed.getInstance();
                },
                timeout,
                system.scheduler());
    }

    <T> CompletionStage<T> query(Supplier<T> blocking) {
        return run(blocking, queries);
    }

    <T> CompletionStage<T> replay(Supplier<T> blocking) {
        return run(blocking, replays);
    }

    private static <T> CompletionStage<T> run(Supplier<T> blocking, Executor threads) {
        try {
            return CompletableFuture.supplyAsync(blocking, threads);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(
                    new Refusal(Refusal.Kind.OVERLOADED, "too many reads of the database are waiting"));
        }
    }
}
