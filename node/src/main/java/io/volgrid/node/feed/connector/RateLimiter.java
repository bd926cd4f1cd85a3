package io.volgrid.node.feed.connector;

import java.util.concurrent.TimeUnit;

/** A token bucket that is safe to share between threads. */
public final class RateLimiter {
    private final long spacingMillis;
    private final long burstMillis;

    /** When the bucket will be full again. */
    private long fullMillis = steadyMillis();

    public RateLimiter(long spacingMillis, int burst) {
        this.spacingMillis = spacingMillis;
        burstMillis = (burst - 1) * spacingMillis;
    }

    /** A monotonic clock for timeouts. It does not jump when the system time is set. */
    public static long steadyMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    public synchronized boolean isReady() {
        return fullMillis - steadyMillis() <= burstMillis;
    }

    public synchronized boolean tryAcquire() {
        if (!isReady()) {
            return false;
        }
        fullMillis = Math.max(fullMillis, steadyMillis()) + spacingMillis;
        return true;
    }

    public synchronized void drain() {
        fullMillis = steadyMillis() + burstMillis + spacingMillis;
    }
}
