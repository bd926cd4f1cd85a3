package io.volgrid.ops.bench;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A benchmark's figures would be worthless, because the work was not done or not done right. */
final class BenchFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final long TIMEOUT_MINUTES = 2;

    BenchFailure(String message) {
        super(message);
    }

    static void unless(boolean holds, String otherwise) {
        if (!holds) {
            throw new BenchFailure(otherwise);
        }
    }

    /** Polls until the condition holds, and fails if that takes minutes. */
    static void await(String what, BooleanSupplier condition) {
        long deadlineNanos = System.nanoTime() + TimeUnit.MINUTES.toNanos(TIMEOUT_MINUTES);
        while (!condition.getAsBoolean()) {
            unless(System.nanoTime() - deadlineNanos < 0, "gave up waiting until " + what);
            Timing.pauseMillis(2);
        }
    }
}
