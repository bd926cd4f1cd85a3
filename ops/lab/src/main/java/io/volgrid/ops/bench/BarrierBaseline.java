package io.volgrid.ops.bench;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.Entity;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import io.volgrid.node.Node;
import io.volgrid.node.sharding.Members;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.Timing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * The baseline for latency: the messages of a cut, with no ticks and no mathematics. Each market sends eight bytes to
 * each of its sharded instruments, which forward them to their expiries. Once all expiries have reported, the market
 * commits one row.
 */
final class BarrierBaseline {
    private static final EntityTypeKey<Long> MARKET = EntityTypeKey.create(Long.class, "bare-market");
    private static final EntityTypeKey<Long> INSTRUMENT = EntityTypeKey.create(Long.class, "bare-instrument");
    private static final EntityTypeKey<Long> EXPIRY = EntityTypeKey.create(Long.class, "bare-expiry");
    private static final int EXPIRIES = 10;

    private final int markets;
    private final int instruments;
    private final ClusterSharding firstSharding;
    private final AtomicLong committed = new AtomicLong();
    private volatile Delays delays = new Delays();
    private long started;

    /** {@code instruments} is the count per market, and must be a multiple of ten. */
    BarrierBaseline(InProcessCluster nodes, int markets, int instruments) {
        this.markets = markets;
        this.instruments = instruments;
        nodes.first().store().database().write(sql -> sql.update("CREATE TABLE bare_cut (market TEXT, cut_ms BIGINT)"));
        nodes.all().forEach(this::initEntities);
        firstSharding = ClusterSharding.get(nodes.first().system());
        // A shard is allocated at its first message, so every region must have registered by then.
        int size = nodes.all().size();
        for (EntityTypeKey<Long> type : List.of(MARKET, INSTRUMENT, EXPIRY)) {
            for (Node node : nodes.all()) {
                Timing.await(
                        "the regions have registered",
                        () -> Members.statsOf(node.system(), type).join().size() == size);
            }
        }
    }

    /** Runs cuts back to back, to start the entities and warm up the JIT compiler. */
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
            firstSharding.entityRefFor(MARKET, String.valueOf(market)).tell(dueMillis);
            started++;
        }
    }

    private void awaitCommits() {
        Timing.await("the barrier has committed", () -> committed.get() == started);
    }

    private void initEntities(Node node) {
        ClusterSharding sharding = ClusterSharding.get(node.system());
        CompletableFuture<ActorRef<ShardingEnvelope<Long>>> toInstruments = new CompletableFuture<>();
        ActorRef<ShardingEnvelope<Long>> toMarkets =
                sharding.init(Entity.of(MARKET, entity -> market(node, entity.getEntityId(), toInstruments.join())));
        // An expiry reports with the cut's time negated, which tells its report from the start of a cut.
        ActorRef<ShardingEnvelope<Long>> toExpiries = sharding.init(Entity.of(EXPIRY, entity -> {
            String market = parentId(entity.getEntityId());
            return receiving(
                    counter(instruments / EXPIRIES, cut -> toMarkets.tell(new ShardingEnvelope<>(market, -cut))));
        }));
        toInstruments.complete(sharding.init(Entity.of(INSTRUMENT, entity -> {
            String expiry = parentId(entity.getEntityId());
            return receiving(cut -> toExpiries.tell(new ShardingEnvelope<>(expiry, cut)));
        })));
    }

    private Behavior<Long> market(Node node, String id, ActorRef<ShardingEnvelope<Long>> toInstruments) {
        List<String> names = IntStream.range(0, instruments)
                .mapToObj(i -> id + "/" + i % EXPIRIES + "/" + i)
                .toList();
        Executor blocking = node.system().dispatchers().lookup(DispatcherSelector.blocking());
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

    /** Counts the messages of each cut, and calls back when the expected number has arrived. */
    private static LongConsumer counter(int expected, LongConsumer onComplete) {
        Map<Long, Integer> counts = new HashMap<>();
        return cut -> {
            if (counts.merge(cut, 1, Integer::sum) == expected) {
                counts.remove(cut);
                onComplete.accept(cut);
            }
        };
    }

    private static Behavior<Long> receiving(LongConsumer handler) {
        return Behaviors.receiveMessage(cut -> {
            handler.accept(cut);
            return Behaviors.same();
        });
    }

    private static String parentId(String id) {
        return id.substring(0, id.lastIndexOf('/'));
    }
}
