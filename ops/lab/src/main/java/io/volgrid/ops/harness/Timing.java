package io.volgrid.ops.harness;

import io.volgrid.calculators.model.Millis;
import io.volgrid.node.faults.DaemonThreads;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Clocks, pauses, waits and threads. */
public final class Timing {
    public static final Executor NEW_THREAD = job -> DaemonThreads.start("bench", job);

    private Timing() {}

    /** Milliseconds since the epoch, with their fraction. */
    public static double nowMillis() {
        Instant now = Instant.now();
        return now.getEpochSecond() * 1e3 + now.getNano() / 1e6;
    }

    public static double secondsSince(long startNanos) {
        return (System.nanoTime() - startNanos) / 1e9;
    }

    public static double secondsOf(Runnable work) {
        long startNanos = System.nanoTime();
        work.run();
        return secondsSince(startNanos);
    }

    public static void pauseUntil(double epochMillis) {
        for (double left = epochMillis - nowMillis(); left > 0; left = epochMillis - nowMillis()) {
            LockSupport.parkNanos((long) (left * 1e6));
            LabFailure.unless(!Thread.currentThread().isInterrupted(), "interrupted");
        }
    }

    public static void pauseMillis(long millis) {
        pauseUntil(nowMillis() + (double) millis);
    }

    /** Polls every 2 ms, so that the wait does not distort a measurement. Fails after two minutes. */
    public static void await(String what, BooleanSupplier condition) {
        await(what, 2, 2 * Millis.MINUTE, condition);
    }

    /** Polls every 50 ms, for a condition that loads the nodes, such as a request. Fails after three minutes. */
    public static void awaitSlowly(String what, BooleanSupplier condition) {
        await(what, 50, 3 * Millis.MINUTE, condition);
    }

    private static void await(String what, long pollMillis, long timeoutMillis, BooleanSupplier condition) {
        long startNanos = System.nanoTime();
        while (!condition.getAsBoolean()) {
            LabFailure.unless(1e3 * secondsSince(startNanos) < timeoutMillis, "gave up waiting until " + what);
            pauseMillis(pollMillis);
        }
    }

    /** Runs each job on its own thread, and waits for all. */
    public static void inParallel(List<? extends Runnable> jobs) {
        CompletableFuture.allOf(jobs.stream()
                        .map(job -> CompletableFuture.runAsync(job, NEW_THREAD))
                        .toArray(CompletableFuture<?>[]::new))
                .join();
    }
}
