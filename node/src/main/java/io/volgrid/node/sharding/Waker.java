package io.volgrid.node.sharding;

import akka.actor.NoSerializationVerificationNeeded;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.typed.ClusterSingleton;
import akka.cluster.typed.SingletonActor;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.protocol.cluster.ToMarket;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A cluster singleton that messages every registered market periodically, so each restarts after its shard moves. */
public final class Waker {
    private static final Logger LOG = LoggerFactory.getLogger(Waker.class);
    private static final Duration PERIOD = Duration.ofMillis(200);

    private enum Alarm implements NoSerializationVerificationNeeded {
        RING
    }

    private Waker() {}

    public static void start(ActorSystem<?> system, Supplier<List<MarketId>> markets, EntitySender sender) {
        Runnable wake = new PeriodicJob(
                LOG, "wake the markets", () -> markets.get().forEach(market -> sender.send(new ToMarket.Wake(market))));
        Behavior<Alarm> waking = Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(Alarm.RING, Alarm.RING, Duration.ZERO, PERIOD);
            return Behaviors.receiveMessage(alarm -> {
                wake.run();
                return Behaviors.same();
            });
        });
        ClusterSingleton.get(system).init(SingletonActor.of(waking, "waker"));
    }
}
