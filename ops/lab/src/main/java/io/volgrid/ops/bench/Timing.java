package io.volgrid.ops.bench;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** The machine's clocks. */
final class Timing {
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

    /** Runs each job on a thread of its own, and waits for all. */
    static void together(List<? extends Runnable> jobs) {
        CompletableFuture.allOf(jobs.stream()
                        .map(job -> CompletableFuture.runAsync(job, Timing::startThread))
                        .toArray(CompletableFuture<?>[]::new))
                .join();
    }

    static void startThread(Runnable job) {
        Thread thread = new Thread(job, "bench");
        thread.setDaemon(true);
        thread.start();
    }
}
