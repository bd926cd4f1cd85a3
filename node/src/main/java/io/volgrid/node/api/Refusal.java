package io.volgrid.node.api;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.node.store.StoreException;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Why a request was not carried out. */
public final class Refusal extends RuntimeException {

    public enum Kind {
        /** A tick or a parameter is invalid or exceeds a limit. Nothing was stored. */
        BAD_INPUT,
        /** There is no such market, or nothing stored for that time. */
        NOT_FOUND,
        /** The idempotency key was used for another body. */
        KEY_REUSED,
        /** A push mark does not follow on from the marks that the market has stored. */
        MARK_CONFLICT,
        /** A queue is full. Nothing was stored; retry later. */
        OVERLOADED,
        /** The database or the market is unreachable. A batch may have been stored: retry with the same key. */
        UNAVAILABLE,
        /** A bug or a damaged record. A retry will not help, and the handler must log the cause. */
        INTERNAL
    }

    public static final int NO_TICK = -1;

    private static final long NO_LINE = 0;

    private final Kind kind;
    private final int tickIndex;
    private final long line;
    private final @Nullable String field;

    public Refusal(Kind kind, String message) {
        this(kind, message, NO_TICK, null);
    }

    public Refusal(Kind kind, String message, int tickIndex, @Nullable String field) {
        this(kind, message, tickIndex, NO_LINE, field, null);
    }

    private Refusal(
            Kind kind, String message, int tickIndex, long line, @Nullable String field, @Nullable Throwable cause) {
        super(message, cause, false, false);
        this.kind = kind;
        this.tickIndex = tickIndex;
        this.line = line;
        this.field = field;
    }

    /** Refuses bad input, keeping its line and field. */
    public static Refusal of(BadInputException bad, int tickIndex) {
        return new Refusal(
                Kind.BAD_INPUT,
                String.valueOf(bad.getMessage()),
                tickIndex,
                bad.line().orElse(NO_LINE),
                bad.field().orElse(null),
                bad);
    }

    /**
     * Converts a future's failure. A timeout or a database fault becomes {@link Kind#UNAVAILABLE}, and an unknown
     * exception {@link Kind#INTERNAL}. The exception is kept as the cause.
     */
    public static Refusal from(Throwable failure) {
        Throwable cause = unwrap(failure);
        if (cause instanceof Refusal refusal) {
            return refusal;
        }
        if (cause instanceof BadInputException bad) {
            return of(bad, NO_TICK);
        }
        if (cause instanceof TimeoutException) {
            return new Refusal(Kind.UNAVAILABLE, "the market did not answer in time", NO_TICK, NO_LINE, null, cause);
        }
        Kind kind = cause instanceof StoreException ? Kind.UNAVAILABLE : Kind.INTERNAL;
        String message = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
        return new Refusal(kind, message, NO_TICK, NO_LINE, null, cause);
    }

    /** Strips the {@link CompletionException} and {@link ExecutionException} wrappers from a future's failure. */
    public static Throwable unwrap(Throwable failure) {
        Throwable cause = failure;
        while ((cause instanceof CompletionException || cause instanceof ExecutionException)
                && cause.getCause() != null) {
            cause = cause.getCause();
        }
        return cause;
    }

    /** A copy that names an input line, counted from 1, in its message and in {@link #line}. */
    public Refusal atLine(long number) {
        return new Refusal(kind, "line " + number + ": " + getMessage(), tickIndex, number, field, getCause());
    }

    /** The line at fault, from 1, if it is known. */
    public OptionalLong line() {
        return line == NO_LINE ? OptionalLong.empty() : OptionalLong.of(line);
    }

    /** The field at fault, if it is known. */
    public Optional<String> field() {
        return Optional.ofNullable(field);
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
