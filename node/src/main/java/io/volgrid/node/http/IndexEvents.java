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
 * <p>A reader's only state is its position: the time of the last value it received. It pulls the next chunk when it is
 * ready, so it needs no queue and delays nobody. Readers at the same position share a chunk, and its history query.
 */
final class IndexEvents {
    private static final Logger LOG = LoggerFactory.getLogger(IndexEvents.class);
    private static final int MAX_CACHED_CHUNKS = 16;

    /** Small, because every stream whose client has stopped reading holds a few chunks. */
    private static final int VALUES_PER_CHUNK = 25;

    private static final ByteString HEARTBEAT = ByteString.fromString(":\n\n");

    /** Events to send, and the reader's position after them. */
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

    synchronized void onValue(Series updated) {
        IndexValue before = series.latest();
        IndexValue latest = updated.latest();
        if (latest.timeMillis() <= before.timeMillis()) {
            return;
        }
        series = updated;
        boolean isNextCut = latest.intervalMillis() == before.intervalMillis()
                && latest.timeMillis() - before.timeMillis() == latest.intervalMillis();
        if (isNextCut && wakeUp.getNumberOfDependents() > 0) {
            cache(before.timeMillis(), CompletableFuture.completedFuture(render(List.of(latest))));
        }
        wake(true);
    }

    /** Sends a heartbeat to the waiting readers. This also releases readers that have disconnected. */
    synchronized void heartbeat() {
        wake(false);
    }

    /** Completes with the next values after the position, or with a heartbeat if that comes first. Never fails. */
    synchronized CompletionStage<Chunk> after(long positionMillis) {
        CompletableFuture<Boolean> nextWakeUp = wakeUp;
        Chunk heartbeat = new Chunk(positionMillis, HEARTBEAT);
        if (positionMillis >= series.latest().timeMillis()) {
            return nextWakeUp.thenCompose(
                    hasNewValue -> hasNewValue ? after(positionMillis) : CompletableFuture.completedFuture(heartbeat));
        }
        CompletableFuture<Chunk> chunk = chunksByPosition.get(positionMillis);
        if (chunk == null || chunk.isCompletedExceptionally()) {
            chunk = grid.history(series, positionMillis + 1, series.latest().timeMillis(), 0, VALUES_PER_CHUNK)
                    .thenApplyAsync(IndexEvents::renderStored, workers)
                    .whenComplete((read, failure) -> logHistoryRead(failure))
                    .toCompletableFuture();
            cache(positionMillis, chunk);
        }
        // If the query fails, the reader keeps its position and retries at the next value or heartbeat.
        return chunk.exceptionallyCompose(failure -> nextWakeUp.thenApply(hasNewValue -> heartbeat));
    }

    private void logHistoryRead(@Nullable Throwable failure) {
        if (failure == null) {
            historyFaults.succeeded();
        } else if (Refusal.from(failure).isRetryable()) {
            LOG.debug("a stream cannot read its history yet, and will retry", failure);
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

    private void cache(long positionMillis, CompletableFuture<Chunk> chunk) {
        chunksByPosition.put(positionMillis, chunk);
        if (chunksByPosition.size() > MAX_CACHED_CHUNKS) {
            chunksByPosition.remove(chunksByPosition.keySet().iterator().next());
        }
    }

    private void wake(boolean hasNewValue) {
        CompletableFuture<Boolean> waiting = wakeUp;
        wakeUp = new CompletableFuture<>();
        workers.execute(() -> waiting.complete(hasNewValue));
    }
}
