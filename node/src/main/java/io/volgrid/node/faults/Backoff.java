package io.volgrid.node.faults;

import java.time.Duration;
import java.util.function.LongSupplier;

/** Exponential backoff. The pause doubles with each failure, and resets once nothing has failed for a while. */
public final class Backoff {
    private static final Duration MIN_PAUSE = Duration.ofMillis(250);
    private static final Duration MAX_PAUSE = Duration.ofSeconds(8);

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

    /** Records a failure, and returns how long to wait before the next attempt. */
    public synchronized Duration failed() {
        pause = isQuiet() ? MIN_PAUSE : Duration.ofNanos(Math.min(2 * pause.toNanos(), MAX_PAUSE.toNanos()));
        retryNanos = nowNanos.getAsLong() + pause.toNanos();
        return pause;
    }

    /** True if nothing has failed yet, or the last pause ended more than {@link #MAX_PAUSE} ago. */
    public synchronized boolean isQuiet() {
        return pause.isZero() || nowNanos.getAsLong() - retryNanos > MAX_PAUSE.toNanos();
    }

    /** Whether the last pause is still running. */
    public synchronized boolean isWaiting() {
        return nowNanos.getAsLong() - retryNanos < 0;
    }
}
