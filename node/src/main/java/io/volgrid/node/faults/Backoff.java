package io.volgrid.node.faults;

import java.time.Duration;
import java.util.function.LongSupplier;

/** Pauses between retries. They double while failures follow each other, and start again after a quiet spell. */
public final class Backoff {
    private static final Duration SHORTEST = Duration.ofMillis(250);
    private static final Duration LONGEST = Duration.ofSeconds(8);

    private final LongSupplier nowNanos;
    private Duration pause = Duration.ZERO;
    private long retryNanos;

    public Backoff() {
        this(System::nanoTime);
    }

    Backoff(LongSupplier nowNanos) {
        this.nowNanos = nowNanos;
        retryNanos = nowNanos.getAsLong();
    }

    /** Notes a failure, and returns how long to wait before the next attempt. */
    public synchronized Duration failed() {
        pause = isQuiet() ? SHORTEST : Duration.ofNanos(Math.min(2 * pause.toNanos(), LONGEST.toNanos()));
        retryNanos = nowNanos.getAsLong() + pause.toNanos();
        return pause;
    }

    /** Whether nothing has failed for some seconds since the last pause ended. */
    public synchronized boolean isQuiet() {
        return pause.isZero() || nowNanos.getAsLong() - retryNanos > LONGEST.toNanos();
    }

    /** Whether the last pause is still running. */
    public synchronized boolean isWaiting() {
        return nowNanos.getAsLong() - retryNanos < 0;
    }
}
