package io.volgrid.node.entity;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.metrics.PipelineMeters;
import io.volgrid.node.store.ValueTable;
import io.volgrid.protocol.cluster.MessageSizes;
import io.volgrid.protocol.cluster.Published;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Commits the values of all indices on a node. Writes that arrive during a commit share the next one. */
public final class ValueWriter {
    private static final int INDICES_PER_COMMIT = 100;

    private record PendingWrite(ValueTable.Insert insert, IndexSpec spec, CompletableFuture<Boolean> done) {}

    private final ValueTable values;
    private final Executor thread;
    private final Consumer<Published> onCommitted;
    private final Timer commitTimer;
    private final BlockingQueue<PendingWrite> queue = new LinkedBlockingQueue<>();

    /** The queue needs no bound, because each index has at most one write pending. */
    public ValueWriter(ValueTable values, Executor thread, Consumer<Published> onCommitted, MeterRegistry meters) {
        this.values = values;
        this.thread = thread;
        this.onCommitted = onCommitted;
        commitTimer = PipelineMeters.storeWrite(meters, "values");
    }

    CompletionStage<Boolean> write(ValueTable.Insert insert, IndexSpec spec) {
        PendingWrite waiting = new PendingWrite(insert, spec, new CompletableFuture<>());
        queue.add(waiting);
        thread.execute(this::commit);
        return waiting.done();
    }

    private void commit() {
        List<PendingWrite> group = new ArrayList<>();
        if (queue.drainTo(group, INDICES_PER_COMMIT) == 0) {
            return;
        }
        try {
            long startNanos = System.nanoTime();
            List<ValueTable.Insert> inserted =
                    values.insert(group.stream().map(PendingWrite::insert).toList());
            commitTimer.record(System.nanoTime() - startNanos, TimeUnit.NANOSECONDS);
            Map<Boolean, List<PendingWrite>> byStored =
                    group.stream().collect(Collectors.partitioningBy(write -> inserted.contains(write.insert())));
            List<PendingWrite> stored = byStored.getOrDefault(true, List.of());
            announce(stored.stream().map(ValueWriter::latest).toList());
            stored.forEach(write -> write.done().complete(true));
            for (PendingWrite fenced : byStored.getOrDefault(false, List.of())) {
                fenced.done()
                        .completeExceptionally(new Refusal(
                                Refusal.Kind.UNAVAILABLE, "its market has a new owner, or its log has gone back"));
            }
        } catch (RuntimeException e) {
            group.forEach(write -> write.done().completeExceptionally(e));
        }
    }

    /** Each broadcast to the other nodes must fit in one frame. */
    private void announce(List<Published.Latest> committed) {
        MessageParts.split(committed, MessageSizes::maxBytes)
                .forEach(part -> onCommitted.accept(new Published(List.copyOf(part))));
    }

    private static Published.Latest latest(PendingWrite written) {
        List<ValueTable.Row> rows = written.insert().rows();
        return new Published.Latest(
                written.insert().series().market(),
                written.spec(),
                rows.get(rows.size() - 1).value());
    }
}
