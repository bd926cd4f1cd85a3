package io.volgrid.node.faults;

import io.volgrid.node.api.Refusal;
import io.volgrid.protocol.binary.StoredFormatException;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.slf4j.Logger;

/**
 * Logs the failures of a task that is retried. Each kind is logged once until the task succeeds, and its repeats at
 * debug level. A bug is logged as an error with its stack trace, and anything else as a one-line warning.
 */
public final class FaultLog {
    private final Logger log;
    private final String task;
    private final Set<String> loggedKinds = new HashSet<>();

    /** {@code task} completes a message such as "cannot read the log of deribit-btc". */
    public FaultLog(Logger log, String task) {
        this.log = log;
        this.task = task;
    }

    /** Logs a failure for which the caller has a fallback. A timeout or outage is expected, so it gets debug level. */
    public static void logIfUnexpected(Logger log, String task, Throwable failure) {
        Refusal refusal = Refusal.from(failure);
        if (refusal.kind() == Refusal.Kind.INTERNAL) {
            log.error("cannot {}", task, failure);
        } else {
            log.debug("cannot {}: {}", task, refusal.getMessage());
        }
    }

    /** Whether the failure is neither a refusal, a timeout, a database fault nor a damaged record. */
    public static boolean isBug(Throwable failure) {
        Refusal refusal = Refusal.from(failure);
        return refusal.kind() == Refusal.Kind.INTERNAL && !(refusal.getCause() instanceof StoredFormatException);
    }

    /** Logs the failure, and returns its message. */
    public synchronized String failed(Throwable failure) {
        Refusal refusal = Refusal.from(failure);
        Throwable cause = Objects.requireNonNullElse(refusal.getCause(), refusal);
        String message = String.valueOf(refusal.getMessage());
        if (!loggedKinds.add(refusal.kind() + " " + cause.getClass().getName())) {
            log.debug("still cannot {}: {}", task, message);
        } else if (isBug(refusal)) {
            log.error("cannot {}, and will try again", task, cause);
        } else {
            log.warn("cannot {}, and will try again: {}", task, message);
        }
        return message;
    }

    public synchronized void succeeded() {
        if (!loggedKinds.isEmpty()) {
            loggedKinds.clear();
            log.info("can {} again", task);
        }
    }
}
