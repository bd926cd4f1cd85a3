package io.volgrid.ops.bench;

import io.volgrid.calculators.model.Millis;
import io.volgrid.node.faults.DaemonThreads;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Clocks, pauses and threads for the benchmarks. */
final class Timing {
    static final Executor NEW_THREAD = job -> DaemonThreads.start("bench", job);

    private static final long TIMEOUT_MILLIS = 2 * Millis.MINUTE;

    private Timing() {}

    /** Milliseconds since the epoch, with their fraction. */
    static double nowMillis() {
        Instant now = Instant.now();
        return now.getEpochSecond() * 1e3 + now.getNano() / 1e6;
    }

    static double secondsSince(long startNanos) {
        return (System.nanoTime() - startNanos) / 1e9;
    }

    static double secondsOf(Runnable work) {
        long startNanos = System.nanoTime();
        work.run();
        return secondsSince(startNanos);
    }

    static void pauseUntil(double epochMillis) {
        for (double left = epochMillis - nowMillis(); left > 0; left = epochMillis - nowMillis()) {
            LockSupport.parkNanos((long) (left * 1e6));
        }
    }

    static void pauseMillis(long millis) {
        pauseUntil(nowMillis() + (double) millis);
    }

    /** Polls the condition every 2 ms, and fails after two minutes. */
    static void await(String what, BooleanSupplier condition) {
        long startNanos = System.nanoTime();
        while (!condition.getAsBoolean()) {
            BenchFailure.unless(1e3 * secondsSince(startNanos) < TIMEOUT_MILLIS, "gave up waiting until " + what);
            pauseMillis(2);
        }
    }

    /** Runs each job on its own thread, and waits for all. */
    static void inParallel(List<? extends Runnable> jobs) {
        CompletableFuture.allOf(jobs.stream()
                        .map(job -> CompletableFuture.runAsync(job, NEW_THREAD))
                        .toArray(CompletableFuture<?>[]::new))
                .join();
    }
}
