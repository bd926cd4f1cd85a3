package io.volgrid.calculators.model;

import org.jspecify.annotations.Nullable;

/**
 * An option or a dated future.
 *
 * @param name 1 to 100 characters, unique within its market
 * @param asset lower case, as in a market's name
 * @param strike finite and above zero for an option; 0 for a future
 * @param underlying the name of the future that an option settles into, or null if the venue gives none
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
    private static final int MAX_NAME_LENGTH = 100;

    /** The type of contract. */
    public enum Kind {
        /** A call option. */
        CALL,
        /** A put option. */
        PUT,
        /** A future with an expiry date. */
        FUTURE
    }

    /** The unit of an instrument's prices. */
    public enum Currency {
        /** Coins of the asset, as for Deribit's inverse options. */
        COIN,
        /** US dollars, or a stablecoin that is treated as equal to them. */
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
        if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
            throw BadInputException.inField(field, "must have 1 to " + MAX_NAME_LENGTH + " characters");
        }
    }
}
