package io.volgrid.node.grid;

import akka.NotUsed;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import io.micrometer.core.instrument.MeterRegistry;
import io.volgrid.node.cluster.Liveness;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.limits.ReadQueue;
import io.volgrid.node.store.Store;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/**
 * The dependencies of a {@link ClusterGrid}.
 *
 * @param sender sends straight to the shard regions
 * @param store has the connections of the markets, which no request may use
 * @param batchStore has the connections on which {@code batchLookups} find the keys and markets of batches
 * @param clientStore has the connections of {@code queries} and {@code replays}
 * @param queries runs clients' short reads
 * @param replays runs clients' rebuilds of a past cut
 */
public record GridParts(
        ActorSystem<?> system,
        Store store,
        LatestValues latestValues,
        EntitySender sender,
        Liveness liveness,
        MarketPolicy policy,
        MeterRegistry meters,
        Store batchStore,
        ReadQueue batchLookups,
        Store clientStore,
        ReadQueue queries,
        ReadQueue replays,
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
}
