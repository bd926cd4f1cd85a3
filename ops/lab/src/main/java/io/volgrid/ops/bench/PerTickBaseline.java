package io.volgrid.ops.bench;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.Entity;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import akka.persistence.typed.PersistenceId;
import akka.persistence.typed.javadsl.CommandHandler;
import akka.persistence.typed.javadsl.EventHandler;
import akka.persistence.typed.javadsl.EventSourcedBehavior;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.InstrumentState;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/**
 * The baseline for throughput: a sharded message for each tick, and a persisted event for each change of a dragged
 * price. It runs on a node's own actor system, journal and connections. It is spared much: it stores no book, answers
 * nobody and calculates no index.
 */
final class PerTickBaseline {
    private static final EntityTypeKey<Tick.OnInstrument> TYPE =
            EntityTypeKey.create(Tick.OnInstrument.class, "textbook");

    /** Enough for every instrument to have a write under way, so that the journal's batches are full. */
    private static final int TICKS_UNDER_WAY = 50_000;

    private final ActorRef<ShardingEnvelope<Tick.OnInstrument>> region;
    private final LongAdder applied = new LongAdder();
    private final LongAdder changes = new LongAdder();
    private long sent;

    PerTickBaseline(ActorSystem<?> system) {
        region = ClusterSharding.get(system).init(Entity.of(TYPE, context -> new Dragged(context.getEntityId())));
    }

    /** The instruments of different markets must differ in name. */
    void send(List<Tick> ticks) {
        BenchFailure.await("the baseline has room", () -> sent - applied.sum() < TICKS_UNDER_WAY);
        for (Tick tick : ticks) {
            Tick.OnInstrument priced = tick.priced();
            if (priced != null) {
                region.tell(new ShardingEnvelope<>(priced.instrument(), priced));
                sent++;
            }
        }
    }

    /** Waits for every tick, and returns how many there have been. */
    long finish() {
        BenchFailure.await("the baseline has applied every tick", () -> applied.sum() == sent);
        return sent;
    }

    long changes() {
        return changes.sum();
    }

    /** Its event is the new price's bits, for which Akka has a serializer of eight bytes. */
    private final class Dragged extends EventSourcedBehavior<Tick.OnInstrument, Long, Double> {
        private final InstrumentState instrument = new InstrumentState(InstrumentState.Snapshot.NEW);

        Dragged(String name) {
            super(PersistenceId.of(TYPE.name(), name));
        }

        @Override
        public Double emptyState() {
            return 0.0;
        }

        @Override
        public CommandHandler<Tick.OnInstrument, Long, Double> commandHandler() {
            return (stored, tick) -> {
                instrument.apply(Instrument.Kind.CALL, tick);
                double price = instrument.prices().dragged();
                if (price == stored) {
                    applied.increment();
                    return Effect().none();
                }
                return Effect().persist(Double.doubleToLongBits(price)).thenRun(() -> {
                    changes.increment();
                    applied.increment();
                });
            };
        }

        @Override
        public EventHandler<Double, Long> eventHandler() {
            return (stored, bits) -> Double.longBitsToDouble(bits);
        }
    }
}
