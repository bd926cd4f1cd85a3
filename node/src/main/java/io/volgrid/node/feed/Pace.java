package io.volgrid.node.feed;

import java.util.concurrent.TimeUnit;

/** A token bucket that several markets' threads share. */
final class Pace {
    private final long spacingMillis;
    private final long burstMillis;

    /** When the bucket will be full again. */
    private long fullMillis = steadyMillis();

    Pace(long spacingMillis, int burst) {
        this.spacingMillis = spacingMillis;
        burstMillis = (burst - 1) * spacingMillis;
    }

    /** A clock for timeouts, which does not jump with the time of day. */
    static long steadyMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    synchronized boolean isReady() {
        return fullMillis - steadyMillis() <= burstMillis;
    }

    synchronized boolean tryTake() {
        if (!isReady()) {
            return false;
        }
        fullMillis = Math.max(fullMillis, steadyMillis()) + spacingMillis;
        return true;
    }

    synchronized void empty() {
        fullMillis = steadyMillis() + burstMillis + spacingMillis;
    }
}
