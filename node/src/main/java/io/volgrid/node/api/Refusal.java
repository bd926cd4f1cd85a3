package io.volgrid.node.api;

import io.volgrid.calculators.model.BadInputException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/** Why a request was not carried out. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public enum Kind {
        /** A tick or a parameter is wrong, or past a limit. Nothing was stored. */
        BAD_INPUT,
        /** There is no such market, or nothing stored for that time. */
        NOT_FOUND,
        /** The idempotency key was used for another body. */
        KEY_REUSED,
        /** A push mark does not continue what the market holds. */
        MARK_CONFLICT,
        /** Too much is waiting. Nothing was stored; try again. */
        OVERLOADED,
        /** The database or the market is out of reach. A batch may have been stored: retry with the same key. */
        UNAVAILABLE
    }

    public static final int NO_TICK = -1;

    private final Kind kind;
    private final int tickIndex;

    public Refusal(Kind kind, String message) {
        this(kind, message, NO_TICK);
    }

    public Refusal(Kind kind, String message, int tickIndex) {
        super(message, null, false, false);
        this.kind = kind;
        this.tickIndex = tickIndex;
    }

    /** The refusal behind a failed stage. Any other failure counts as unavailability. */
    public static Refusal behind(Throwable failure) {
        Throwable cause = failure;
        while ((cause instanceof CompletionException || cause instanceof ExecutionException)
                && cause.getCause() != null) {
            cause = cause.getCause();
        }
        if (cause instanceof Refusal refusal) {
            return refusal;
        }
        if (cause instanceof BadInputException) {
            return new Refusal(Kind.BAD_INPUT, String.valueOf(cause.getMessage()));
        }
        return new Refusal(
                Kind.UNAVAILABLE,
                cause instanceof TimeoutException
                        ? "the market did not answer in time"
                        : String.valueOf(cause.getMessage()));
    }

    public Kind kind() {
        return kind;
    }

    /** The position in the batch of the tick at fault, from 0, or {@link #NO_TICK}. */
    public int tickIndex() {
        return tickIndex;
    }

    public boolean isRetryable() {
        return kind == Kind.OVERLOADED || kind == Kind.UNAVAILABLE;
    }
}
