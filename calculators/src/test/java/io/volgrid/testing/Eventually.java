package io.volgrid.testing;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;

/** Polls until a condition holds. The timeout only ends a test that would otherwise hang. */
public final class Eventually {
    private static final Duration TIMEOUT = Duration.ofSeconds(120);

    private Eventually() {}

    /** A condition that throws counts as not yet met. */
    public static void until(String what, Callable<Boolean> condition) {
        long deadlineNanos = System.nanoTime() + TIMEOUT.toNanos();
        Exception last = null;
        while (System.nanoTime() - deadlineNanos < 0) {
            try {
                if (condition.call()) {
                    return;
                }
            } catch (Exception e) {
                last = e;
            }
            LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
        }
        throw new AssertionError("gave up waiting until " + what, last);
    }
}
