package io.volgrid.node.sharding;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import akka.cluster.Cluster;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.pattern.Patterns;
import io.volgrid.node.api.Series;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;

/**
 * Keeps the oldest node in the cluster until the shards that it has given up are publishing elsewhere. That node runs
 * the shard coordinators. Their move takes about a second, in which a shard without a node would not be given one.
 */
public final class CoordinatorHandover {
    /** Defined in volgrid-akka.conf, between the regions' shutdown and leaving the cluster. */
    private static final String PHASE = "await-publication";

    /** An index whose latest cut is older than this is not waited for: it is stalled, or its cuts are far apart. */
    private static final long MAX_AGE_MILLIS = 2_000;

    private static final long TIMEOUT_MILLIS = 3_000;
    private static final Duration POLL_INTERVAL = Duration.ofMillis(50);

    private final ActorSystem<?> system;
    private final Supplier<List<Series>> indices;
    private final long startMillis = System.currentTimeMillis();
    private final Set<String> awaited;

    private CoordinatorHandover(ActorSystem<?> system, Supplier<List<Series>> indices) {
        this.system = system;
        this.indices = indices;
        awaited = indices.get().stream()
                .filter(index -> index.latest().timeMillis() >= startMillis - MAX_AGE_MILLIS)
                .map(Series::id)
                .collect(Collectors.toSet());
    }

    /** Adds the wait to the node's shutdown. {@code indices} gives the latest values of the whole cluster. */
    public static void delayAtShutdown(ActorSystem<?> system, Supplier<List<Series>> indices) {
        CoordinatedShutdown.get(system)
                .addTask(
                        PHASE,
                        PHASE,
                        () -> isOldestOfSeveral(Cluster.get(system))
                                ? new CoordinatorHandover(system, indices).awaitPublication()
                                : CompletableFuture.completedFuture(Done.getInstance()));
    }

    private static boolean isOldestOfSeveral(Cluster cluster) {
        List<Member> up = StreamSupport.stream(cluster.state().getMembers().spliterator(), false)
                .filter(member -> member.status().equals(MemberStatus.up()))
                .sorted(Member.ageOrdering())
                .toList();
        return up.size() > 1 && up.get(0).equals(cluster.selfMember());
    }

    private CompletionStage<Done> awaitPublication() {
        boolean resumed = indices.get().stream()
                .filter(index -> awaited.contains(index.id()))
                .allMatch(index -> index.latest().timeMillis() > startMillis);
        return resumed || System.currentTimeMillis() - startMillis > TIMEOUT_MILLIS
                ? CompletableFuture.completedFuture(Done.getInstance())
                : Patterns.after(POLL_INTERVAL, system, this::awaitPublication);
    }
}
