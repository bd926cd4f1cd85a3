package io.volgrid.node.store;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** This node's writes that have failed and not yet succeeded on a retry. The node is not ready while there are any. */
public final class FailedWrites {
    private static final Logger LOG = LoggerFactory.getLogger(FailedWrites.class);

    /** A failed write is retried within seconds. If the retries stop, its market or index has moved to another node. */
    private static final long FORGET_AFTER_NANOS = TimeUnit.MINUTES.toNanos(1);

    private record Failure(String description, long atNanos) {}

    private final Map<String, Failure> failures = new HashMap<>();

    /** Records that {@code what}, such as "the values of btc-vxbt-30d", was not stored. Warns once per outage. */
    public synchronized void failed(String what, String cause) {
        String description = "cannot store " + what + ": " + cause;
        if (any().isEmpty()) {
            LOG.warn("{}. This node is not ready until a retry succeeds", description);
        } else {
            LOG.debug("{}", description);
        }
        failures.put(what, new Failure(description, System.nanoTime()));
    }

    /** Call when the write has succeeded, or has passed to another node. */
    public synchronized void clear(String what) {
        if (failures.remove(what) != null && failures.isEmpty()) {
            LOG.info("no write is failing any more");
        }
    }

    /** One of the failing writes, with its cause. */
    public synchronized Optional<String> any() {
        failures.values().removeIf(failure -> System.nanoTime() - failure.atNanos() > FORGET_AFTER_NANOS);
        return failures.values().stream().map(Failure::description).findFirst();
    }
}
