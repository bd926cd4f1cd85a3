package io.volgrid.node.dispatch;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.audit.LogReplay;
import io.volgrid.node.faults.Backoff;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.StoreException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A market's writes that no cut waits for: how far it has published, which indices it has, checkpoints and retention.
 * An {@link CheckpointBuilder} makes each checkpoint from the log, so no entity has to pause for it. A job that fails
 * is tried again after a pause.
 */
final class Housekeeping {
    private static final Logger LOG = LoggerFactory.getLogger(Housekeeping.class);
    private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int ENTRIES_PER_JOB = 20_000;

    private final MarketId market;
    private final MarketPolicy policy;
    private final Store store;
    private final Executor background;
    private final CheckpointBuilder understudy;
    private final String writes;
    private final FaultLog faults;
    private final Backoff backoff = new Backoff();
    private CompletableFuture<?> job = CompletableFuture.completedFuture(true);
    private long startedNanos = System.nanoTime() - PAUSE_NANOS;
    private List<String> indices = List.of();
    private long cuts;
    private long entriesAtLastJob;

    private volatile long notedMillis = Millis.NEVER;
    private volatile List<String> notedIndices = List.of();
    private volatile long checkpointedEntries;
    private volatile long checkpointedCuts;

    Housekeeping(MarketId market, MarketPolicy policy, Store store, Executor background) {
        this.market = market;
        this.policy = policy;
        this.store = store;
        this.background = background;
        understudy = new CheckpointBuilder(market, store);
        writes = "the progress and checkpoints of " + market;
        faults = new FaultLog(LOG, "make a checkpoint of " + market);
    }

    /** Takes an event that the conductor has in memory. */
    void offer(Journal.Numbered event) {
        understudy.offer(event);
    }

    /** Whether so much has been conducted that tidying should not wait for its timer. */
    boolean isBehind(long entries) {
        return entries - entriesAtLastJob >= ENTRIES_PER_JOB;
    }

    void resumed(long entriesAtCheckpoint) {
        checkpointedEntries = entriesAtCheckpoint;
    }

    void confirmed(PendingCut flight) {
        cuts++;
        indices = flight.indices();
    }

    void tidy(long confirmedMillis, long entries) {
        boolean wantsCheckpoint = entries - checkpointedEntries >= policy.checkpointTicks()
                || cuts - checkpointedCuts >= policy.checkpointCuts();
        boolean rested = System.nanoTime() - startedNanos >= PAUSE_NANOS;
        boolean notes = rested || wantsCheckpoint;
        boolean isFree = job.isDone() && !backoff.isWaiting();
        if (cuts == 0 || confirmedMillis == notedMillis || !isFree || !(notes || isBehind(entries))) {
            return;
        }
        startedNanos = notes ? System.nanoTime() : startedNanos;
        entriesAtLastJob = entries;
        List<String> current = indices;
        long cutsNow = cuts;
        job = CompletableFuture.runAsync(
                        () -> {
                            if (notes) {
                                note(confirmedMillis, current);
                            }
                            LogReplay replay = understudy.advanceTo(confirmedMillis);
                            if (wantsCheckpoint) {
                                checkpoint(replay, confirmedMillis);
                                checkpointedCuts = cutsNow;
                            }
                            notedMillis = notes ? confirmedMillis : notedMillis;
                        },
                        background)
                .whenComplete((done, failure) -> {
                    if (failure != null) {
                        report(failure);
                    } else if (notes) {
                        faults.succeeded();
                        store.failedWrites().clear(writes);
                    }
                });
    }

    /** The market has stopped on this node, which therefore will not retry a failed write. */
    void stop() {
        job = job.whenComplete(
                (done, failure) -> store.failedWrites().clear(writes));
    }

    private void report(Throwable failure) {
        backoff.failed();
        if (failure.getCause() instanceof StoreException refused) {
            store.failedWrites().failed(writes, String.valueOf(refused.getMessage()));
        } else {
            faults.failed(failure);
        }
    }

    private void note(long confirmedMillis, List<String> current) {
        if (!current.equals(notedIndices)) {
            store.series().keepOnly(market, current);
            notedIndices = current;
        }
        store.markets().confirm(market, confirmedMillis);
    }

    private void checkpoint(@Nullable LogReplay replay, long confirmedMillis) {
        if (replay != null) {
            store.checkpoints().save(market, replay.checkpoint());
            checkpointedEntries = replay.entriesRead();
        }
        if (policy.retentionMillis() > 0) {
            store.checkpoints()
                    .trimBefore(market, confirmedMillis - policy.retentionMillis());
        }
    }
}
