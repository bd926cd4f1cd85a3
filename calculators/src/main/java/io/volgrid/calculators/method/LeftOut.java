package io.volgrid.calculators.method;

import java.util.Locale;

/** Why a listed strike does not count toward a term. */
public enum LeftOut {
    /** Only the in-the-money option is listed at this strike. */
    NOT_LISTED,
    NO_PRICE,
    BEYOND_TAIL,
    TOO_WIDE,
    ISOLATED,
    NO_IMPLIED_VOLATILITY,
    LOW_DELTA;

    private final String code = name().toLowerCase(Locale.ROOT).replace('_', '-');

    /** The name that users see, such as {@code beyond-tail}. */
    public String code() {
        return code;
    }
}
