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

    /** Starts the job that is due, unless one is running or a failed one is waiting for its retry. */
    void startDueJob(long confirmedMillis, long entries) {
        if (cuts == 0 || confirmedMillis == notedMillis || !job.isDone() || backoff.isWaiting()) {
            return;
        }
        if (isCheckpointDue(entries)) {
            long cutsNow = cuts;
            start(entries, savingProgress(confirmedMillis, () -> checkpoint(confirmedMillis, cutsNow)));
        } else if (System.nanoTime() - startedNanos >= PAUSE_NANOS) {
            start(entries, savingProgress(confirmedMillis, () -> understudy.advanceTo(confirmedMillis)));
        } else if (isBehind(entries)) {
            start(entries, () -> understudy.advanceTo(confirmedMillis));
        }
    }

    /** The market has stopped on this node, which therefore will not retry a failed write. */
    void stop() {
        job = job.whenComplete((done, failure) -> store.failedWrites().clear(writes));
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
        startedNanos = System.nanoTime();
        List<String> current = indices;
        return () -> {
            if (!current.equals(notedIndices)) {
                store.series().keepOnly(market, current);
                notedIndices = current;
            }
            store.markets().confirm(market, confirmedMillis);
            next.run();
            notedMillis = confirmedMillis;
            faults.succeeded();
            store.failedWrites().clear(writes);
        };
    }

    private void checkpoint(long confirmedMillis, long cutsNow) {
        LogReplay replay = understudy.advanceTo(confirmedMillis);
        if (replay != null) {
            store.checkpoints().save(market, replay.checkpoint());
            checkpointedEntries = replay.entriesRead();
        }
        if (policy.retentionMillis() > 0) {
            store.checkpoints().trimBefore(market, confirmedMillis - policy.retentionMillis());
        }
        checkpointedCuts = cutsNow;
    }

    private void report(Throwable failure) {
        backoff.failed();
        if (failure.getCause() instanceof StoreException refused) {
            store.failedWrites().failed(writes, String.valueOf(refused.getMessage()));
        } else {
            faults.failed(failure);
        }
    }
}
