package io.volgrid.node.sharding;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.Cluster;
import akka.cluster.MemberStatus;
import akka.cluster.typed.ClusterSingleton;
import akka.cluster.typed.SingletonActor;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.protocol.cluster.ToMarket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Messages every registered market periodically, so that each restarts after its shard moves. Every member does so,
 * because a node that is stopping cannot send, and that is just when shards move. In a larger cluster each member waits
 * longer, so a market gets at most ten messages a second.
 */
public final class Waker {
    private static final Logger LOG = LoggerFactory.getLogger(Waker.class);
    private static final Duration PERIOD_PER_MEMBER = Duration.ofMillis(100);

    /** A single node's markets never move, so it need not hurry. */
    private static final int MIN_PERIODS = 2;

    private Waker() {}

    public static void start(ActorSystem<?> system, Supplier<List<MarketId>> markets, EntitySender sender) {
        Cluster cluster = Cluster.get(system);
        AtomicLong periods = new AtomicLong();
        Runnable wake = new PeriodicJob(LOG, "wake the markets", () -> {
            int members = cluster.state().members().size();
            boolean isDue = periods.getAndIncrement() % Math.max(MIN_PERIODS, members) == 0;
            if (isDue && cluster.selfMember().status().equals(MemberStatus.up())) {
                markets.get().forEach(market -> sender.send(new ToMarket.Wake(market)));
            }
        });
        system.scheduler().scheduleWithFixedDelay(Duration.ZERO, PERIOD_PER_MEMBER, wake, system.executionContext());
        // Release 0.1.0 wakes from this singleton. In a mixed cluster, its node would wait for a successor as it stops.
        ClusterSingleton.get(system).init(SingletonActor.of(Behaviors.empty(), "waker"));
    }
}
