package io.volgrid.protocol.text;

import io.volgrid.calculators.model.BadInputException;

/** Input that exceeds a limit. {@code --skip-bad} does not skip it. */
public final class LimitException extends BadInputException {

    /** The message also names the limit's key under {@code volgrid.limits}. */
    public LimitException(String cause, String setting) {
        this(cause + " (setting volgrid.limits." + setting + ")");
    }

    private LimitException(String message) {
        super(message);
    }

    public static LimitException levels(String field, int limit) {
        LimitException refusal =
                new LimitException("field '" + field + "' has more than the limit of " + limit + " levels", "levels");
        refusal.withField(field);
        return refusal;
    }

    @Override
    public LimitException at(String place) {
        return copyLocationTo(new LimitException(place + ": " + getMessage()));
    }
}
