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
import io.volgrid.ops.harness.Timing;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/**
 * The baseline for throughput, the textbook Akka design: a sharded message per tick, and a persisted event per change
 * of a dragged price. It uses a node's own actor system, journal and connections. It does less than volgrid: it stores
 * no books, acknowledges nothing and calculates no index.
 */
final class PerTickBaseline {
    private static final EntityTypeKey<Tick.OnInstrument> TYPE =
            EntityTypeKey.create(Tick.OnInstrument.class, "textbook");

    /** Enough for every instrument to have a write in flight, so that the journal's batches are full. */
    private static final int MAX_TICKS_IN_FLIGHT = 50_000;

    private final ActorRef<ShardingEnvelope<Tick.OnInstrument>> region;
    private final LongAdder applied = new LongAdder();
    private final LongAdder changes = new LongAdder();
    private long sent;

    PerTickBaseline(ActorSystem<?> system) {
        region = ClusterSharding.get(system)
                .init(Entity.of(TYPE, context -> new DraggedPriceEntity(context.getEntityId())));
    }

    /** Instrument names must be unique across markets, since they are the entity ids. */
    void send(List<Tick> ticks) {
        Timing.await("the baseline has room", () -> sent - applied.sum() < MAX_TICKS_IN_FLIGHT);
        for (Tick tick : ticks) {
            Tick.OnInstrument priced = tick.priced();
            if (priced != null) {
                region.tell(new ShardingEnvelope<>(priced.instrument(), priced));
                sent++;
            }
        }
    }

    /** Waits until every tick is applied, and returns the total sent so far. */
    long finish() {
        Timing.await("the baseline has applied every tick", () -> applied.sum() == sent);
        return sent;
    }

    long changes() {
        return changes.sum();
    }

    /** Persists each new price as the bits of a Long, which Akka serialises in eight bytes. */
    private final class DraggedPriceEntity extends EventSourcedBehavior<Tick.OnInstrument, Long, Double> {
        private final InstrumentState instrument = new InstrumentState(InstrumentState.Snapshot.NEW);

        DraggedPriceEntity(String name) {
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
