package io.volgrid.ops.compat;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import akka.actor.typed.receptionist.Receptionist;
import akka.actor.typed.receptionist.ServiceKey;
import akka.cluster.sharding.ClusterSharding;
import akka.cluster.sharding.ShardRegion;
import akka.pattern.Patterns;
import io.volgrid.protocol.cluster.ClusterMessage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The names by which nodes find each other's actors, as release 0.1.0 has them. Nodes that differ cannot mix. */
class ClusterNamesTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private static LoopbackNode node;
    private static ActorSystem<?> system;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        node = new LoopbackNode(folder.resolve("data"), "");
        system = node.system();
        node.push(LoopbackNode.unpack(LoopbackNode.TICKS, folder.resolve("ticks.jsonl")));
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void entitiesRunUnderTheirTypesAndIdsInTheirShards() {
        ClusterSharding sharding = ClusterSharding.get(system);
        Set<String> running = new TreeSet<>();
        for (String type : sharding.getShardTypeNames()) {
            ShardRegion.CurrentShardRegionState region = (ShardRegion.CurrentShardRegionState)
                    Patterns.ask(sharding.shardRegion(type), ShardRegion.getShardRegionStateInstance(), TIMEOUT)
                            .toCompletableFuture()
                            .join();
            for (ShardRegion.ShardState shard : region.getShards()) {
                shard.getEntityIds().forEach(id -> running.add(type + " " + id + " in " + shard.shardId()));
            }
        }

        assertEquals(Set.of("market", "instrument", "expiry", "index"), sharding.getShardTypeNames());
        for (String entity : Set.of(
                "market sim-btc in 27",
                "instrument sim-btc/BTC-16JAN26-88000-P in 44",
                "expiry sim-btc/1769760000000 in 4",
                "index sim-btc/sim-btc-bitvol-30d in 38",
                "instrument #44 in 44")) {
            assertTrue(running.contains(entity), entity + " is not among " + running);
        }
    }

    @Test
    void thereAre48Shards() {
        assertEquals(48, system.settings().config().getInt("akka.cluster.sharding.number-of-shards"));
        // This id's hash code is Integer.MIN_VALUE.
        assertEquals(32, ClusterMessage.shardOf("polygenelubricants", 48));
        assertEquals(47, ClusterMessage.shardOf("#47", 48));
    }

    @Test
    void theSystemIsVolgridAndTheSingletonIsWaker() {
        assertEquals("volgrid", system.name());
        system.classicSystem()
                .actorSelection("/system/singletonManagerwaker/waker")
                .resolveOne(TIMEOUT)
                .toCompletableFuture()
                .join();
    }

    /** Akka's topics find each other at the receptionist, under their name and this class. */
    @Test
    void theTopicIsValues() throws ClassNotFoundException {
        ServiceKey<?> key =
                ServiceKey.create(Class.forName("akka.actor.typed.internal.pubsub.TopicImpl$Command"), "values");

        Receptionist.Listing topics = AskPattern.ask(
                        system.receptionist(),
                        (ActorRef<Receptionist.Listing> replyTo) -> Receptionist.find(key, replyTo),
                        TIMEOUT,
                        system.scheduler())
                .toCompletableFuture()
                .join();

        assertEquals(1, topics.getServiceInstances(key).size());
    }
}
