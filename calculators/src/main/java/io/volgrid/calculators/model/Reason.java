package io.volgrid.calculators.model;

import java.util.Locale;
import java.util.stream.Stream;

/** Why no value could be calculated. */
public enum Reason {
    NO_EXPIRIES(true),
    NO_ATM(true),
    TOO_FEW_STRIKES(true),
    NEGATIVE_VARIANCE(true),
    MARKET_SILENT(true),
    NO_FORWARD(false),
    NO_YIELD_CURVE(false),
    NO_SUPPLY(true),
    MARKET_CLOSED(false),
    FEED_DOWN(true),
    /** A fault in volgrid, not in the market. */
    CALCULATION_FAILED(true),
    /** An expiry's options have been silent while spot moved. */
    BOOKS_FROZEN(true);

    private final boolean allowsRepublishing;
    private final String code = name().toLowerCase(Locale.ROOT).replace('_', '-');

    Reason(boolean allowsRepublishing) {
        this.allowsRepublishing = allowsRepublishing;
    }

    public static Reason ofCode(String code) {
        for (Reason reason : values()) {
            if (reason.code.equals(code)) {
                return reason;
            }
        }
        throw Spelling.unknown(
                "reason", code, Stream.of(values()).map(Reason::code).toList());
    }

    /** The name that users see, such as {@code no-atm}. */
    public String code() {
        return code;
    }

    /** False where the index is unavailable at once. */
    public boolean allowsRepublishing() {
        return allowsRepublishing;
    }
}
