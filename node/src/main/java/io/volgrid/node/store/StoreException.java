package io.volgrid.node.store;

import java.sql.SQLException;

/** The database could not be reached, or refused. */
public final class StoreException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    StoreException(Throwable cause) {
        super("the database is unavailable: " + rootMessage(cause), cause);
    }

    private static String rootMessage(Throwable failure) {
        Throwable deepest = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SQLException) {
                deepest = cause;
            }
        }
        return String.valueOf(deepest.getMessage()).lines().findFirst().orElse("");
    }
}
