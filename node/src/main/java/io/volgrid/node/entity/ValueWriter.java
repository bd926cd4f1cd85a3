package io.volgrid.node.entity;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.metrics.PipelineMeters;
import io.volgrid.node.store.ValueTable;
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

/** Commits the values of all a node's indices. Those that come during one commit share the next. */
public final class ValueWriter {
    private static final int INDICES_PER_COMMIT = 100;

    /** Warnings are long, and a message to the other nodes must fit in one frame. */
    private static final int WARNINGS_PER_MESSAGE = 100;

    private record Waiting(ValueTable.Insert insert, IndexSpec spec, CompletableFuture<Boolean> done) {}

    private final ValueTable values;
    private final Executor thread;
    private final Consumer<Published> onCommitted;
    private final Timer commits;
    private final BlockingQueue<Waiting> queue = new LinkedBlockingQueue<>();

    /** The queue needs no bound: each index has one write under way at most. */
    public ValueWriter(ValueTable values, Executor thread, Consumer<Published> onCommitted, MeterRegistry meters) {
        this.values = values;
        this.thread = thread;
        this.onCommitted = onCommitted;
        commits = PipelineMeters.storeWrite(meters, "values");
    }

    CompletionStage<Boolean> write(ValueTable.Insert insert, IndexSpec spec) {
        Waiting waiting = new Waiting(insert, spec, new CompletableFuture<>());
        queue.add(waiting);
        thread.execute(this::commit);
        return waiting.done();
    }

    private void commit() {
        List<Waiting> group = new ArrayList<>();
        if (queue.drainTo(group, INDICES_PER_COMMIT) == 0) {
            return;
        }
        try {
            long startNanos = System.nanoTime();
            List<ValueTable.Insert> made =
                    values.insert(group.stream().map(Waiting::insert).toList());
            commits.record(System.nanoTime() - startNanos, TimeUnit.NANOSECONDS);
            Map<Boolean, List<Waiting>> byOutcome =
                    group.stream().collect(Collectors.groupingBy(one -> made.contains(one.insert())));
            List<Waiting> stored = byOutcome.getOrDefault(true, List.of());
            announce(stored.stream().map(ValueWriter::latest).toList());
            stored.forEach(one -> one.done().complete(true));
            byOutcome
                    .getOrDefault(false, List.of())
                    .forEach(one -> one.done()
                            .completeExceptionally(
                                    new Refusal(Refusal.Kind.UNAVAILABLE, "its market has a new owner")));
        } catch (RuntimeException e) {
            group.forEach(one -> one.done().completeExceptionally(e));
        }
    }

    private void announce(List<Published.Latest> committed) {
        List<Published.Latest> part = new ArrayList<>();
        int warnings = 0;
        for (Published.Latest latest : committed) {
            warnings += latest.value().warnings().size();
            part.add(latest);
            if (warnings >= WARNINGS_PER_MESSAGE) {
                onCommitted.accept(new Published(part));
                part = new ArrayList<>();
                warnings = 0;
            }
        }
        if (!part.isEmpty()) {
            onCommitted.accept(new Published(part));
        }
    }

    private static Published.Latest latest(Waiting written) {
        List<ValueTable.Row> rows = written.insert().rows();
        return new Published.Latest(
                written.insert().series().market(),
                written.spec(),
                rows.get(rows.size() - 1).value());
    }
}
