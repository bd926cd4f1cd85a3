package io.volgrid.node.http;

import akka.util.ByteString;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.protocol.values.ValueJson;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One index's values as server-sent events, for any number of readers.
 *
 * <p>A reader is only a position: the time of the last value it got. It asks for what follows when it can take more, so
 * it has no queue and holds nobody up. Readers at one position share one rendering, and one read of the history.
 */
final class IndexEvents {
    private static final Logger LOG = LoggerFactory.getLogger(IndexEvents.class);
    private static final int KEPT_CHUNKS = 16;
    private static final int CATCH_UP_VALUES = 250;
    private static final ByteString HEARTBEAT = ByteString.fromString(":\n\n");

    /** Events to send, after which the reader stands at {@code throughMillis}. */
    record Chunk(long throughMillis, ByteString text) {}

    private final Grid grid;
    private final Executor workers;
    private final FaultLog historyFaults;
    private final Map<Long, CompletableFuture<Chunk>> chunksByPosition = new LinkedHashMap<>();
    private Series series;
    private CompletableFuture<Boolean> wakeUp = new CompletableFuture<>();

    IndexEvents(Grid grid, Series series, Executor workers) {
        this.grid = grid;
        this.series = series;
        this.workers = workers;
        historyFaults = new FaultLog(LOG, "stream the history of " + series.id());
    }

    static Chunk render(List<IndexValue> values) {
        StringBuilder text = new StringBuilder();
        for (IndexValue value : values) {
            text.append("id: ").append(Millis.iso(value.timeMillis()));
            text.append("\ndata: ").append(ValueJson.text(value)).append("\n\n");
        }
        return new Chunk(values.get(values.size() - 1).timeMillis(), ByteString.fromString(text.toString()));
    }

    synchronized void moved(Series now) {
        IndexValue before = series.latest();
        IndexValue latest = now.latest();
        if (latest.timeMillis() <= before.timeMillis()) {
            return;
        }
        series = now;
        boolean isNextCut = latest.intervalMillis() == before.intervalMillis()
                && latest.timeMillis() - before.timeMillis() == latest.intervalMillis();
        if (isNextCut && wakeUp.getNumberOfDependents() > 0) {
            keep(before.timeMillis(), CompletableFuture.completedFuture(render(List.of(latest))));
        }
        wake(true);
    }

    /** Wakes the waiting readers with nothing new. That also clears out those who have left. */
    synchronized void heartbeat() {
        wake(false);
    }

    /** What follows the position, once there is any; or a heartbeat. It never fails. */
    synchronized CompletionStage<Chunk> after(long positionMillis) {
        CompletableFuture<Boolean> nextWakeUp = wakeUp;
        Chunk heartbeat = new Chunk(positionMillis, HEARTBEAT);
        if (positionMillis >= series.latest().timeMillis()) {
            return nextWakeUp.thenCompose(
                    hasMoved -> hasMoved ? after(positionMillis) : CompletableFuture.completedFuture(heartbeat));
        }
        CompletableFuture<Chunk> chunk = chunksByPosition.get(positionMillis);
        if (chunk == null || chunk.isCompletedExceptionally()) {
            chunk = grid.history(series, positionMillis + 1, series.latest().timeMillis(), 0, CATCH_UP_VALUES)
                    .thenApplyAsync(IndexEvents::renderStored, workers)
                    .whenComplete((read, failure) -> logHistoryRead(failure))
                    .toCompletableFuture();
            keep(positionMillis, chunk);
        }
        // With the database away the reader keeps its place, and tries again at the next value or heartbeat.
        return chunk.exceptionallyCompose(failure -> nextWakeUp.thenApply(hasMoved -> heartbeat));
    }

    private void logHistoryRead(@Nullable Throwable failure) {
        if (failure == null) {
            historyFaults.succeeded();
        } else if (Refusal.from(failure).isRetryable()) {
            LOG.debug("a stream waits for its history", failure);
        } else {
            historyFaults.failed(failure);
        }
    }

    private static Chunk renderStored(List<IndexValue> values) {
        if (values.isEmpty()) {
            throw new Refusal(Refusal.Kind.UNAVAILABLE, "the history does not show the latest value yet");
        }
        return render(values);
    }

    private void keep(long positionMillis, CompletableFuture<Chunk> chunk) {
        chunksByPosition.put(positionMillis, chunk);
        if (chunksByPosition.size() > KEPT_CHUNKS) {
            chunksByPosition.remove(chunksByPosition.keySet().iterator().next());
        }
    }

    private void wake(boolean hasMoved) {
        CompletableFuture<Boolean> waiting = wakeUp;
        wakeUp = new CompletableFuture<>();
        workers.execute(() -> waiting.complete(hasMoved));
    }
}
