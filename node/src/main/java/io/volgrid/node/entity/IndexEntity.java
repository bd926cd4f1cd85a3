package io.volgrid.node.entity;

import akka.actor.NoSerializationVerificationNeeded;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.state.IndexCut;
import io.volgrid.calculators.state.IndexState;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.audit.LoggedValues;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.node.store.FailedWrites;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.StoreException;
import io.volgrid.node.store.ValueTable;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.cluster.ToIndex;
import io.volgrid.protocol.cluster.ToMarket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Blends an index's terms, and stores each value before publishing it. It recovers from the last rows of its history.
 * On a database failure it stops, and the dispatcher's redelivery starts it again.
 */
public final class IndexEntity {
    private static final Logger LOG = LoggerFactory.getLogger(IndexEntity.class);

    /** What an index needs from its node. {@code background} runs the blocking database calls. */
    public record Services(
            Store store, ValueWriter writer, Executor background, EntitySender sender, FailureListener onFailure) {}

    private sealed interface Internal extends ToIndex, NoSerializationVerificationNeeded {
        @Override
        default String entityId() {
            throw new UnsupportedOperationException("an index sends this only to itself");
        }
    }

    private record Loaded(SeriesTable.Key series, long storedMillis, Optional<IndexValue> lastCalculated)
            implements Internal {}

    private record Committed(String writeName, long throughMillis) implements Internal {}

    /** {@code writeName} is the write's name in {@link FailedWrites}. */
    private record Failed(MarketId market, String index, String writeName, Throwable cause) implements Internal {}

    /** The messages received so far for one cut. */
    private static final class OpenCut {
        private final Map<Long, TermResult> terms = new HashMap<>();
        private ToIndex.@Nullable Task task;
    }

    private final ActorContext<ToIndex> context;
    private final Services services;
    private final Store store;
    private final NavigableMap<Long, OpenCut> open = new TreeMap<>();
    private IndexState state;
    private SeriesTable.@Nullable Key series;
    private @Nullable IndexSpec spec;
    private long calculatedMillis = Millis.NEVER;
    private long storedMillis = Millis.NEVER;

    /** Whether a load or a write is running. Only one runs at a time, so the history never has a gap. */
    private boolean busy;

    private IndexEntity(ActorContext<ToIndex> context, Services services) {
        this.context = context;
        this.services = services;
        store = services.store();
        state = new IndexState(null, services.onFailure());
    }

    public static Behavior<ToIndex> create(Services services) {
        return Behaviors.setup(context -> Behaviors.receiveMessage(new IndexEntity(context, services)::receive));
    }

    private Behavior<ToIndex> receive(ToIndex message) {
        if (message instanceof ToIndex.TermReady ready) {
            if (ready.cutMillis() > calculatedMillis) {
                openCut(ready.cutMillis()).terms.put(ready.expiryMillis(), ready.result());
            }
        } else if (message instanceof ToIndex.Task task) {
            if (task.cut().untilMillis() > calculatedMillis) {
                openCut(task.cut().untilMillis()).task = task;
            } else {
                confirm();
            }
        } else if (message instanceof Loaded loaded) {
            series = loaded.series();
            store.failedWrites().clear(definitionOf(series.index()));
            state = new IndexState(loaded.lastCalculated().orElse(null), services.onFailure());
            calculatedMillis = loaded.storedMillis();
            open.headMap(calculatedMillis, true).clear();
            if (open.isEmpty()) {
                // A write reported as failed may have committed. No retry follows then, so clear it here.
                store.failedWrites().clear(valuesOf(series.index()));
            }
            onStored(calculatedMillis);
        } else if (message instanceof Committed committed) {
            store.failedWrites().clear(committed.writeName());
            onStored(committed.throughMillis());
        } else {
            if (message instanceof Failed failed) {
                report(failed);
            }
            return Behaviors.stopped();
        }
        if (!busy) {
            publishCompleteCuts();
        }
        return Behaviors.same();
    }

    private OpenCut openCut(long untilMillis) {
        return open.computeIfAbsent(untilMillis, cut -> new OpenCut());
    }

    private void onStored(long throughMillis) {
        busy = false;
        storedMillis = throughMillis;
        if (series != null && throughMillis != Millis.NEVER) {
            store.rollbackCheck().sawValues(series, throughMillis);
        }
        confirm();
    }

    private void confirm() {
        if (series != null) {
            services.sender().send(new ToMarket.IndexStored(series.market(), series.index(), storedMillis, null));
        }
    }

    private void publishCompleteCuts() {
        List<ValueTable.Row> rows = new ArrayList<>();
        long epoch = Long.MAX_VALUE;
        long sequence = 0;
        for (OpenCut openCut : open.values()) {
            ToIndex.Task task = openCut.task;
            if (task == null) {
                continue;
            }
            IndexCut cut = task.cut();
            boolean follows = cut.previousMillis() <= calculatedMillis;
            // A confirmed cut that this entity has not seen was stored by an earlier instance on another node.
            boolean outdated = !follows && cut.previousMillis() <= task.stamp().confirmedMillis();
            if (rows.isEmpty()
                    && (series == null || outdated || (follows && !cut.spec().equals(spec)))) {
                load(task);
                return;
            }
            if (follows && cut.spec().equals(spec) && openCut.terms.keySet().containsAll(cut.candidates())) {
                int rulesRevision = cut.rulesRevisionWith(openCut.terms.values());
                state.publish(cut.after(calculatedMillis), expiry -> Objects.requireNonNull(openCut.terms.get(expiry)))
                        .forEach(value -> rows.add(new ValueTable.Row(value, cut.liveSpot(), rulesRevision)));
                calculatedMillis = cut.untilMillis();
                epoch = Math.min(epoch, task.stamp().epoch());
                sequence = task.sequence();
            }
        }
        if (!rows.isEmpty() && series != null && spec != null) {
            open.headMap(calculatedMillis, true).clear();
            long throughMillis = calculatedMillis;
            String writeName = valuesOf(series.index());
            CompletionStage<Boolean> write =
                    services.writer().write(new ValueTable.Insert(series, epoch, sequence, rows), spec);
            await(
                    series.market(),
                    series.index(),
                    writeName,
                    write.thenApply(done -> new Committed(writeName, throughMillis)));
        }
    }

    private void load(ToIndex.Task task) {
        IndexCut cut = task.cut();
        spec = cut.spec();
        CompletionStage<ToIndex> read = CompletableFuture.supplyAsync(() -> readHistory(task), services.background());
        await(task.stamp().market(), cut.index(), definitionOf(cut.index()), read);
    }

    /** Blocks. */
    private Loaded readHistory(ToIndex.Task task) {
        IndexCut cut = task.cut();
        SeriesTable.Key key = store.series().register(task.stamp().market(), cut.index(), cut.spec());
        long lastMillis = store.series().lastCutMillis(key, Long.MAX_VALUE);
        if (lastMillis < cut.previousMillis()
                && cut.previousMillis() <= task.stamp().confirmedMillis()) {
            throw new StoredFormatException("the value of " + cut.index() + " at " + Millis.iso(cut.previousMillis())
                    + " was published, but is gone from the database");
        }
        return new Loaded(key, lastMillis, new LoggedValues(store, key, cut.spec()).lastCalculated(lastMillis));
    }

    private static String valuesOf(String index) {
        return "the values of " + index;
    }

    private static String definitionOf(String index) {
        return "the definition of " + index;
    }

    private void await(MarketId market, String index, String writeName, CompletionStage<ToIndex> work) {
        busy = true;
        context.pipeToSelf(
                work, (result, failure) -> failure == null ? result : new Failed(market, index, writeName, failure));
    }

    private void report(Failed failed) {
        Refusal refusal = Refusal.from(failed.cause());
        String cause = String.valueOf(refusal.getMessage());
        if (refusal.getCause() instanceof StoreException) {
            store.failedWrites().failed(failed.writeName(), cause);
        } else if (refusal.isRetryable()) {
            LOG.debug("{} stops: {}", failed.index(), cause);
        } else {
            if (FaultLog.isBug(refusal)) {
                LOG.error("{} stops because of an unexpected failure", failed.index(), failed.cause());
            }
            // The market warns once, shows the cause as its error, and slows its retries.
            services.sender().send(new ToMarket.IndexStored(failed.market(), failed.index(), Millis.NEVER, cause));
        }
    }
}
