package io.volgrid.ops.push;

/** The cluster could not be reached, or would not take the ticks, through no fault in them. */
public final class PushFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    PushFailure(String message) {
        super(message);
    }
}
