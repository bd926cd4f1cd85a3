package io.volgrid.calculators.model;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A reason to doubt a number. The number itself stays as its method defines it.
 *
 * @param code the kind of warning, such as {@code wide-quote}: up to 40 lower-case letters, digits and dashes, starting
 *     with a letter. Later releases may add codes
 * @param message a description of up to 500 characters, for people. Its wording may change
 * @param instrument the option at fault, if one can be named
 * @param expiryMillis the expiry at fault, or that of the option
 * @param strike the option's strike, above zero
 * @param points an estimate of the index points at stake, not negative, if the rule gives one
 * @param timeMillis the time of the tick at fault, for a number that covers a span of time
 */
public record Warning(
        String code,
        String message,
        @Nullable String instrument,
        @Nullable Long expiryMillis,
        @Nullable Double strike,
        @Nullable Double points,
        @Nullable Long timeMillis) {
    /** The most warnings that a value keeps. They include one of each code that applies. */
    public static final int MAX_PER_VALUE = 20;

    private static final Pattern CODE = Pattern.compile("[a-z][a-z0-9-]{0,39}");
    private static final int MAX_MESSAGE_LENGTH = 500;

    public Warning {
        if (!CODE.matcher(code).matches()) {
            throw BadInputException.inField(
                    "code", "must be a word such as wide-quote, not '" + Spelling.shorten(code) + "'");
        }
        if (message.length() > MAX_MESSAGE_LENGTH) {
            throw BadInputException.inField("message", "may have " + MAX_MESSAGE_LENGTH + " characters");
        }
        if (instrument != null) {
            Instrument.requireName("instrument", instrument);
        }
        if (strike != null) {
            BadInputException.requirePositive("strike", strike);
        }
        if (points != null) {
            BadInputException.requireAmount("points", points);
        }
    }

    /** {@return a warning that names no instrument, expiry or time} */
    public static Warning of(String code, String message) {
        return new Warning(code, message, null, null, null, null, null);
    }

    /** {@return a copy with another message, truncated to 500 characters} */
    public Warning withMessage(String other) {
        String fitting = other.substring(0, Math.min(other.length(), MAX_MESSAGE_LENGTH));
        return new Warning(code, fitting, instrument, expiryMillis, strike, points, timeMillis);
    }
}
