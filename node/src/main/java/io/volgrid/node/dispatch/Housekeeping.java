package io.volgrid.node.dispatch;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.faults.Backoff;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.node.ledger.MarketPolicy;
import io.volgrid.node.store.Store;
import io.volgrid.node.store.StoreException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A market's background work, which no cut waits for: saving its progress and index ids, advancing the {@link
 * CheckpointBuilder}, and writing checkpoints. One job runs at a time; a failed one is retried with backoff.
 */
final class Housekeeping {
    private static final Logger LOG = LoggerFactory.getLogger(Housekeeping.class);
    private static final long SAVE_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int ENTRIES_PER_JOB = 20_000;

    private final MarketId market;
    private final MarketPolicy policy;
    private final Store store;
    private final Executor background;
    private final CheckpointBuilder checkpointBuilder;
    private final String writeName;
    private final FaultLog faults;
    private final Backoff backoff = new Backoff();
    private CompletableFuture<?> job = CompletableFuture.completedFuture(true);
    private long saveStartedNanos = System.nanoTime() - SAVE_INTERVAL_NANOS;
    private List<String> indices = List.of();
    private long cuts;
    private long entriesAtLastJob;

    private volatile long savedMillis = Millis.NEVER;
    private volatile List<String> savedIndices = List.of();
    private volatile long checkpointedEntries;
    private volatile long checkpointedCuts;

    Housekeeping(
            MarketId market,
            MarketPolicy policy,
            Store store,
            CheckpointBuilder checkpointBuilder,
            Executor background) {
        this.market = market;
        this.policy = policy;
        this.store = store;
        this.background = background;
        this.checkpointBuilder = checkpointBuilder;
        writeName = "the progress and checkpoints of " + market;
        faults = new FaultLog(LOG, "make a checkpoint of " + market);
    }

    /** Whether the checkpoint builder is so far behind that the next job should not wait for the timer. */
    boolean isBehind(long entries) {
        return entries - entriesAtLastJob >= ENTRIES_PER_JOB;
    }

    void resumed(long entriesAtCheckpoint) {
        checkpointedEntries = Math.max(checkpointedEntries, entriesAtCheckpoint);
    }

    void confirmed(PendingCut cut) {
        cuts++;
        indices = cut.indices();
    }

    /** Starts the job that is due, unless one is running or a failed one is waiting for its retry. */
    void startDueJob(long confirmedMillis, long entries) {
        if (cuts == 0 || confirmedMillis == savedMillis || !job.isDone() || backoff.isWaiting()) {
            return;
        }
        if (isCheckpointDue(entries)) {
            long cutsNow = cuts;
            start(entries, savingProgress(confirmedMillis, () -> checkpoint(confirmedMillis, cutsNow)));
        } else if (System.nanoTime() - saveStartedNanos >= SAVE_INTERVAL_NANOS) {
            start(entries, savingProgress(confirmedMillis, () -> checkpointBuilder.advanceTo(confirmedMillis)));
        } else if (isBehind(entries)) {
            start(entries, () -> checkpointBuilder.advanceTo(confirmedMillis));
        }
    }

    /** Clears any failed write once the running job ends: this node will not retry it. */
    void stop() {
        job = job.whenComplete((done, failure) -> store.failedWrites().clear(writeName));
    }

    private boolean isCheckpointDue(long entries) {
        return entries - checkpointedEntries >= policy.checkpointTicks()
                || cuts - checkpointedCuts >= policy.checkpointCuts();
    }

    private void start(long entries, Runnable work) {
        entriesAtLastJob = entries;
        job = CompletableFuture.runAsync(work, background).whenComplete((done, failure) -> {
            if (failure != null) {
                report(failure);
            }
        });
    }

    /** A job that saves the confirmed cut and the index ids, and then runs {@code next}. Restarts the interval. */
    private Runnable savingProgress(long confirmedMillis, Runnable next) {
        saveStartedNanos = System.nanoTime();
        List<String> current = indices;
        return () -> {
            if (!current.equals(savedIndices)) {
                store.series().keepOnly(market, current);
                savedIndices = current;
            }
            store.markets().confirm(market, confirmedMillis);
            next.run();
            savedMillis = confirmedMillis;
            faults.succeeded();
            store.failedWrites().clear(writeName);
        };
    }

    private void checkpoint(long confirmedMillis, long cutsNow) {
        ResumePoint state = checkpointBuilder.stateAt(confirmedMillis);
        store.checkpoints().save(market, state.placed().orElseThrow());
        checkpointedEntries = state.entries();
        if (policy.retentionMillis() > 0) {
            store.checkpoints().trimBefore(market, confirmedMillis - policy.retentionMillis());
        }
        checkpointedCuts = cutsNow;
    }

    private void report(Throwable failure) {
        backoff.failed();
        if (failure.getCause() instanceof StoreException refused) {
            store.failedWrites().failed(writeName, String.valueOf(refused.getMessage()));
        } else {
            faults.failed(failure);
        }
    }
}
