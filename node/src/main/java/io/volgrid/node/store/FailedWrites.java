package io.volgrid.node.store;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The writes of this node that have failed and not yet succeeded on a retry. The node is unready while there is one. */
public final class FailedWrites {
    private static final Logger LOG = LoggerFactory.getLogger(FailedWrites.class);

    /** A failed write is retried within seconds. If that stops, its market or index has moved to another node. */
    private static final long FORGET_AFTER_NANOS = TimeUnit.MINUTES.toNanos(1);

    private record Failure(String description, long atNanos) {}

    private final Map<String, Failure> failures = new HashMap<>();

    /** Notes that {@code what}, such as "the values of btc-vxbt-30d", was not stored. Only an outage's first warns. */
    public synchronized void failed(String what, String cause) {
        String description = "cannot store " + what + ": " + cause;
        if (any().isEmpty()) {
            LOG.warn("{}. This node is not ready until a retry succeeds", description);
        } else {
            LOG.debug("{}", description);
        }
        failures.put(what, new Failure(description, System.nanoTime()));
    }

    /** The write has succeeded, or is no longer this node's to make. */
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
