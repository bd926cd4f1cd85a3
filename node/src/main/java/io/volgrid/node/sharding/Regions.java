package io.volgrid.node.sharding;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.cluster.Cluster;
import akka.cluster.sharding.typed.HashCodeNoEnvelopeMessageExtractor;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.Entity;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.entity.BundlingSender;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.entity.ExpiryEntity;
import io.volgrid.node.entity.IndexEntity;
import io.volgrid.node.entity.InstrumentEntity;
import io.volgrid.node.entity.ValueWriter;
import io.volgrid.node.market.MarketEntity;
import io.volgrid.node.market.MarketServices;
import io.volgrid.node.metrics.CalculationFailures;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.Fragment;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToIndex;
import io.volgrid.protocol.cluster.ToInstrument;
import io.volgrid.protocol.cluster.ToMarket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** The shard regions of the four entity types. Sends each message straight to its region. */
public final class Regions implements EntitySender {
    private static final EntityTypeKey<ToMarket> MARKET = EntityTypeKey.create(ToMarket.class, "market");
    private static final EntityTypeKey<ToInstrument> INSTRUMENT =
            EntityTypeKey.create(ToInstrument.class, "instrument");
    private static final EntityTypeKey<ToExpiry> EXPIRY = EntityTypeKey.create(ToExpiry.class, "expiry");
    private static final EntityTypeKey<ToIndex> INDEX = EntityTypeKey.create(ToIndex.class, "index");

    /** Each shard of this type also holds a relay entity, which unpacks bundles. */
    static final String RELAYED_TYPE = INSTRUMENT.name();

    static final List<EntityTypeKey<?>> TYPES = List.of(MARKET, INSTRUMENT, EXPIRY, INDEX);

    /** Long enough to collect many reports in a bundle, and too short to delay a cut noticeably. */
    private static final long BUNDLING_DELAY_MICROS = 500;

    /** How long an exiting node still answers the others: a few rounds of gossip. */
    private static final long LINGER_MILLIS = 400;

    private record Refs(
            ActorRef<ToMarket> markets,
            ActorRef<ToInstrument> instruments,
            ActorRef<ToExpiry> expiries,
            ActorRef<ToIndex> indices) {
        ActorRef<?> of(ClusterMessage.Addressed message) {
            if (message instanceof ToInstrument) {
                return instruments;
            } else if (message instanceof ToExpiry) {
                return expiries;
            }
            return message instanceof ToIndex ? indices : markets;
        }
    }

    private final CompletableFuture<Refs> refs = new CompletableFuture<>();
    private final ActorSystem<?> system;
    private final int shards;
    private final Fragments fragments;

    /** Set when the last node stops. Its shards cannot move, so a message buffered for one would delay shutdown. */
    private volatile boolean closed;

    public Regions(ActorSystem<?> system) {
        this.system = system;
        shards = system.settings().config().getInt("akka.cluster.sharding.number-of-shards");
        fragments = new Fragments(system);
    }

    /** A sender that bundles instrument updates and reports, and passes other messages straight on. */
    public EntitySender bundlingSender() {
        return new BundlingSender(
                this,
                shards,
                CompletableFuture.delayedExecutor(
                        BUNDLING_DELAY_MICROS, TimeUnit.MICROSECONDS, system.executionContext()));
    }

    /** Starts the regions. This is separate from the constructor because the entities need a sender first. */
    public void start(MarketServices services, ValueWriter writer) {
        EntitySender sender = services.sender();
        CalculationFailures failures = new CalculationFailures(services.grid().meters());
        CoordinatedShutdown.get(system).addTask(CoordinatedShutdown.PhaseBeforeServiceUnbind(), "stop-sending", () -> {
            closed = Cluster.get(system).state().members().size() <= 1;
            return CompletableFuture.completedFuture(Done.getInstance());
        });
        // The coordinators' writes wait for every member, so one that left unnoticed would stall them.
        CoordinatedShutdown.get(system)
                .addTask(
                        CoordinatedShutdown.PhaseClusterExiting(),
                        "linger",
                        () -> new CompletableFuture<Done>()
                                .completeOnTimeout(
                                        Done.getInstance(), closed ? 0 : LINGER_MILLIS, TimeUnit.MILLISECONDS));
        var forIndices = new IndexEntity.Services(services.store(), writer, services.background(), sender, failures);
        refs.complete(new Refs(
                init(MARKET, id -> MarketEntity.create(MarketId.parse(id), services)),
                init(
                        INSTRUMENT,
                        id -> ClusterMessage.isRelay(id) ? InstrumentEntity.relay() : InstrumentEntity.create(sender)),
                init(EXPIRY, id -> ExpiryEntity.create(sender, failures)),
                init(INDEX, id -> IndexEntity.create(forIndices))));
    }

    @Override
    public void send(ClusterMessage.Addressed message) {
        if (closed) {
            return;
        }
        Refs regions = refs.join();
        ActorRef<ClusterMessage.Addressed> region = regions.of(message).unsafeUpcast();
        List<Fragment> pieces = fragments.split(message);
        if (pieces.isEmpty()) {
            region.tell(message);
        } else {
            pieces.forEach(region::tell);
        }
    }

    private <M extends ClusterMessage.Addressed> ActorRef<M> init(
            EntityTypeKey<M> type, Function<String, Behavior<M>> entity) {
        return ClusterSharding.get(system)
                .init(Entity.of(type, context -> fragments.joiningFor(entity.apply(context.getEntityId())))
                        .withMessageExtractor(new HashCodeNoEnvelopeMessageExtractor<M>(shards) {
                            @Override
                            public String entityId(M message) {
                                return message.entityId();
                            }

                            @Override
                            public String shardId(String entityId) {
                                return Integer.toString(ClusterMessage.shardOf(entityId, shards));
                            }
                        }));
    }
}
