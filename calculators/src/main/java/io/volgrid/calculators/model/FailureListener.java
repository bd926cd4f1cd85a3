package io.volgrid.calculators.model;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Receives each exception that a method throws. The index then has the reason {@code calculation-failed}. */
@FunctionalInterface
public interface FailureListener {
    /** Prints the stack trace on standard error. */
    FailureListener PRINT = (index, cutMillis, cause) -> new IllegalStateException(
                    "the calculation of " + index + " at " + Millis.iso(cutMillis) + " failed", cause)
            .printStackTrace();

    /**
     * Called on the calculating thread. Indices with the same method and parameters share their terms, so a term's
     * exception is reported for only one of them. An exception from the listener reaches the engine's caller.
     */
    void failed(String index, long cutMillis, RuntimeException cause);

    /** {@return a thread-safe filter that forwards only each index's first exception} Most recur at every cut. */
    static FailureListener firstPerIndex(FailureListener listener) {
        Set<String> reported = ConcurrentHashMap.newKeySet();
        return (index, cutMillis, cause) -> {
            if (reported.add(index)) {
                listener.failed(index, cutMillis, cause);
            }
        };
    }
}
