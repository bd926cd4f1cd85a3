package io.volgrid.node.limits;

import io.volgrid.node.api.Refusal;
import io.volgrid.node.store.StoreException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs blocking reads of the database on threads with a bounded queue. When the database fails one read, the reads
 * that were waiting fail with it. Otherwise each would wait for its own timeout, one after another.
 */
public final class ReadQueue {
    private record Failure(long atNanos, StoreException cause) {}

    private final Executor threads;
    private volatile @Nullable Failure last;

    public ReadQueue(Executor threads) {
        this.threads = threads;
    }

    /** Fails with {@link Refusal.Kind#OVERLOADED} if the queue is full. */
    public <T> CompletionStage<T> submit(Supplier<T> read) {
        long submittedNanos = System.nanoTime();
        try {
            return CompletableFuture.supplyAsync(() -> run(read, submittedNanos), threads);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(
                    new Refusal(Refusal.Kind.OVERLOADED, "too many reads of the database are waiting"));
        }
    }

    private <T> T run(Supplier<T> read, long submittedNanos) {
        Failure failure = last;
        if (failure != null && failure.atNanos() - submittedNanos > 0) {
            throw failure.cause();
        }
        try {
            return read.get();
        } catch (StoreException e) {
            last = new Failure(System.nanoTime(), e);
            throw e;
        }
    }
}
