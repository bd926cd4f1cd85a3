package io.volgrid.node.cluster;

import akka.actor.NoSerializationVerificationNeeded;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.typed.ClusterSingleton;
import akka.cluster.typed.SingletonActor;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.entity.Post;
import io.volgrid.protocol.cluster.ToMarket;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/** The cluster singleton that keeps every registered market running, wherever its shard has gone. */
public final class Waker {
    private static final Duration PERIOD = Duration.ofMillis(200);

    private enum Alarm implements NoSerializationVerificationNeeded {
        RING
    }

    private Waker() {}

    public static void start(ActorSystem<?> system, Supplier<List<MarketId>> markets, Post post) {
        Behavior<Alarm> waking = Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(Alarm.RING, Alarm.RING, Duration.ZERO, PERIOD);
            return Behaviors.receiveMessage(alarm -> {
                markets.get().forEach(market -> post.send(new ToMarket.Wake(market)));
                return Behaviors.same();
            });
        });
        ClusterSingleton.get(system).init(SingletonActor.of(waking, "waker"));
    }
}
