package io.volgrid.ops.bench;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.AskPattern;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.Entity;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import io.volgrid.node.Node;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * The baseline for latency. At a cut each market sends eight bytes to each of its sharded instruments, which pass them
 * to their expiries; when all expiries have reported, the market commits one row. It has no ticks and no mathematics.
 */
final class BarrierBaseline {
    private static final EntityTypeKey<Long> MARKET = EntityTypeKey.create(Long.class, "bare-market");
    private static final EntityTypeKey<Long> INSTRUMENT = EntityTypeKey.create(Long.class, "bare-instrument");
    private static final EntityTypeKey<Long> EXPIRY = EntityTypeKey.create(Long.class, "bare-expiry");
    private static final int EXPIRIES = 10;

    private final int markets;
    private final int instruments;
    private final ClusterSharding entrance;
    private final AtomicLong committed = new AtomicLong();
    private volatile Delays delays = new Delays();
    private long begun;

    /** {@code instruments} is a multiple of ten. */
    BarrierBaseline(InProcessCluster nodes, int markets, int instruments) {
        this.markets = markets;
        this.instruments = instruments;
        nodes.first().store().database().write(sql -> sql.update("CREATE TABLE bare_cut (market TEXT, cut_ms BIGINT)"));
        nodes.all().forEach(this::host);
        entrance = ClusterSharding.get(nodes.first().system());
        // A shard is placed at its first message, by when every node must have offered to take it.
        nodes.all()
                .forEach(node -> List.of(MARKET, INSTRUMENT, EXPIRY)
                        .forEach(type -> awaitRegions(node, type, nodes.all().size())));
    }

    /** Runs cuts one after another, to start the entities and have the code compiled. */
    void warmUp(long millis) {
        double endMillis = Timing.nowMillis() + (double) millis;
        do {
            cut(System.currentTimeMillis());
            awaitCommits();
        } while (Timing.nowMillis() < endMillis);
    }

    Delays measure(long intervalMillis, long lengthMillis) {
        delays = new Delays();
        long startMillis = System.currentTimeMillis();
        for (long dueMillis = startMillis + intervalMillis;
                dueMillis <= startMillis + lengthMillis;
                dueMillis += intervalMillis) {
            Timing.pauseUntil((double) dueMillis);
            cut(dueMillis);
        }
        awaitCommits();
        return delays;
    }

    private void cut(long dueMillis) {
        for (int market = 0; market < markets; market++) {
            entrance.entityRefFor(MARKET, String.valueOf(market)).tell(dueMillis);
            begun++;
        }
    }

    private void awaitCommits() {
        BenchFailure.await("the barrier has committed", () -> committed.get() == begun);
    }

    private void host(Node node) {
        ClusterSharding sharding = ClusterSharding.get(node.system());
        CompletableFuture<ActorRef<ShardingEnvelope<Long>>> toInstruments = new CompletableFuture<>();
        ActorRef<ShardingEnvelope<Long>> toMarkets =
                sharding.init(Entity.of(MARKET, entity -> market(node, entity.getEntityId(), toInstruments.join())));
        // An expiry's report is the cut's time, negated.
        ActorRef<ShardingEnvelope<Long>> toExpiries = sharding.init(Entity.of(EXPIRY, entity -> {
            String market = parent(entity.getEntityId());
            LongConsumer counter =
                    counter(instruments / EXPIRIES, cut -> toMarkets.tell(new ShardingEnvelope<>(market, -cut)));
            return receiving(counter);
        }));
        toInstruments.complete(sharding.init(Entity.of(INSTRUMENT, entity -> {
            String expiry = parent(entity.getEntityId());
            return receiving(cut -> toExpiries.tell(new ShardingEnvelope<>(expiry, cut)));
        })));
    }

    private Behavior<Long> market(Node node, String id, ActorRef<ShardingEnvelope<Long>> toInstruments) {
        List<String> names = IntStream.range(0, instruments)
                .mapToObj(i -> id + "/" + i % EXPIRIES + "/" + i)
                .toList();
        Executor blocking = node.system().dispatchers().lookup(akka.actor.typed.DispatcherSelector.blocking());
        LongConsumer reports = counter(
                EXPIRIES,
                cut -> blocking.execute(() -> {
                    node.store().database().write(sql -> sql.update("INSERT INTO bare_cut VALUES (?, ?)", id, cut));
                    delays.addMillis(Timing.nowMillis() - (double) cut);
                    committed.incrementAndGet();
                }));
        return receiving(cut -> {
            if (cut < 0) {
                reports.accept(-cut);
            } else {
                names.forEach(name -> toInstruments.tell(new ShardingEnvelope<>(name, cut)));
            }
        });
    }

    private static LongConsumer counter(int expected, LongConsumer whenWhole) {
        Map<Long, Integer> counts = new HashMap<>();
        return cut -> {
            if (counts.merge(cut, 1, Integer::sum) == expected) {
                counts.remove(cut);
                whenWhole.accept(cut);
            }
        };
    }

    private static Behavior<Long> receiving(LongConsumer handler) {
        return Behaviors.receiveMessage(cut -> {
            handler.accept(cut);
            return Behaviors.same();
        });
    }

    private static String parent(String id) {
        return id.substring(0, id.lastIndexOf('/'));
    }

    private static void awaitRegions(Node node, EntityTypeKey<Long> type, int count) {
        Duration patience = Duration.ofMillis(200);
        BenchFailure.await(
                "the barrier's regions have registered",
                () -> AskPattern.ask(
                                ClusterSharding.get(node.system()).shardState(),
                                (ActorRef<akka.cluster.sharding.ShardRegion.ClusterShardingStats> replyTo) ->
                                        new akka.cluster.sharding.typed.GetClusterShardingStats(
                                                type, patience, replyTo),
                                patience.multipliedBy(2),
                                node.system().scheduler())
                        .handle((stats, failure) ->
                                failure == null && stats.getRegions().size() == count)
                        .toCompletableFuture()
                        .join());
    }
}
