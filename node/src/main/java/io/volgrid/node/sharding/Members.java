package io.volgrid.node.sharding;

import akka.actor.Address;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import akka.cluster.Cluster;
import akka.cluster.ClusterEvent;
import akka.cluster.Member;
import akka.cluster.sharding.ShardRegion.ClusterShardingStats;
import akka.cluster.sharding.ShardRegion.ShardRegionStats;
import akka.cluster.sharding.typed.GetClusterShardingStats;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import io.volgrid.node.api.ClusterMember;
import io.volgrid.node.cluster.LeaseKeeper;
import io.volgrid.node.faults.FaultLog;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lists the cluster's nodes with their shard and entity counts. Counts that time out are omitted. */
public final class Members {
    private static final Logger LOG = LoggerFactory.getLogger(Members.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(1);

    private Members() {}

    public static CompletionStage<List<ClusterMember>> of(ActorSystem<?> system) {
        Map<String, CompletableFuture<Map<Address, ShardRegionStats>>> stats = new TreeMap<>();
        Regions.TYPES.forEach(type -> stats.put(type.name(), statsOf(system, type)));
        return CompletableFuture.allOf(stats.values().toArray(CompletableFuture[]::new))
                .thenApply(done -> describe(Cluster.get(system), stats));
    }

    private static List<ClusterMember> describe(
            Cluster cluster, Map<String, CompletableFuture<Map<Address, ShardRegionStats>>> stats) {
        ClusterEvent.CurrentClusterState state = cluster.state();
        List<Member> members = new ArrayList<>();
        state.getMembers().forEach(members::add);
        Member oldest = members.stream().min(Member.ageOrdering()).orElse(null);
        List<ClusterMember> described = new ArrayList<>();
        for (Member member : members) {
            SortedMap<String, Integer> shards = new TreeMap<>();
            SortedMap<String, Integer> entities = new TreeMap<>();
            stats.forEach((type, byNode) -> {
                ShardRegionStats region = byNode.join().get(member.address());
                if (region != null) {
                    int relays = type.equals(Regions.RELAYED_TYPE) ? 1 : 0;
                    shards.put(type, region.getStats().size());
                    int total = region.getStats().values().stream()
                            .mapToInt(count -> Math.max(0, (Integer) count - relays))
                            .sum();
                    entities.put(type, total);
                }
            });
            described.add(new ClusterMember(
                    LeaseKeeper.addressOf(member.address()),
                    member.status().toString().toLowerCase(Locale.ROOT),
                    !state.getUnreachable().contains(member),
                    member.uniqueAddress().equals(cluster.selfUniqueAddress()),
                    member.equals(oldest),
                    shards,
                    entities));
        }
        return described;
    }

    /** The regions of an entity type that have registered, by node; none if the query times out. */
    public static CompletableFuture<Map<Address, ShardRegionStats>> statsOf(
            ActorSystem<?> system, EntityTypeKey<?> type) {
        return AskPattern.ask(
                        ClusterSharding.get(system).shardState(),
                        (ActorRef<ClusterShardingStats> replyTo) -> new GetClusterShardingStats(type, TIMEOUT, replyTo),
                        TIMEOUT.multipliedBy(2),
                        system.scheduler())
                .thenApply(ClusterShardingStats::getRegions)
                .exceptionally(failure -> {
                    FaultLog.logIfUnexpected(LOG, "count the shards", failure);
                    return Map.of();
                })
                .toCompletableFuture();
    }
}
