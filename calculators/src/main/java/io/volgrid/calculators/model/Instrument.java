package io.volgrid.calculators.model;

import org.jspecify.annotations.Nullable;

/**
 * An option or a dated future.
 *
 * @param asset lower case, as in a market's name
 * @param strike in USD; 0 for a future
 * @param underlying the future that an option settles into, where the venue says so
 * @param monthly whether the expiry is a monthly one; null leaves that to the market's calendar
 */
public record Instrument(
        String name,
        String asset,
        Kind kind,
        long expiryMillis,
        double strike,
        Currency quotedIn,
        @Nullable String underlying,
        @Nullable Boolean monthly) {
    private static final int MAX_NAME = 100;

    public enum Kind {
        CALL,
        PUT,
        FUTURE
    }

    public enum Currency {
        COIN,
        USD
    }

    public Instrument {
        requireName("instrument", name);
        if (underlying != null) {
            requireName("underlying", underlying);
        }
        if (kind != Kind.FUTURE) {
            BadInputException.requirePositive("strike", strike);
        }
    }

    static void requireName(String field, String name) {
        if (name.isEmpty() || name.length() > MAX_NAME) {
            throw BadInputException.inField(field, "must have 1 to " + MAX_NAME + " characters");
        }
    }
}
