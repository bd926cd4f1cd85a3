package io.volgrid.calculators.model;

import java.util.Locale;
import java.util.stream.Stream;

/** Why no value could be calculated. */
public enum Reason {
    /** The method's two expiries are not both listed. */
    NO_EXPIRIES(true),
    /** No suitable strike has both a call and a put price. */
    NO_ATM(true),
    /** One side of a strip has fewer than two strikes. */
    TOO_FEW_STRIKES(true),
    /** A variance is not a positive finite number, or the volatility rounds to 0.00. */
    NEGATIVE_VARIANCE(true),
    /** There has been no market data for too long, or a composite's member is missing. */
    MARKET_SILENT(true),
    /** The future has no price, or parity gives no positive forward. Never republished. */
    NO_FORWARD(false),
    /** BVX on USD quotes has neither a rate nor a fresh yield curve. Never republished. */
    NO_YIELD_CURVE(false),
    /** A composite's member has no market value. */
    NO_SUPPLY(true),
    /** The market's calendar says that it is closed. Never republished. */
    MARKET_CLOSED(false),
    /** The feed is down or syncing. */
    FEED_DOWN(true),
    /** The method threw an exception. This is a bug in volgrid, not a gap in the market. */
    CALCULATION_FAILED(true),
    /** An expiry's options have had no ticks while spot moved. */
    BOOKS_FROZEN(true);

    private final boolean allowsRepublishing;
    private final String code = name().toLowerCase(Locale.ROOT).replace('_', '-');

    Reason(boolean allowsRepublishing) {
        this.allowsRepublishing = allowsRepublishing;
    }

    /**
     * Finds the reason that has this {@link #code()}.
     *
     * @throws BadInputException if there is none
     */
    public static Reason ofCode(String code) {
        for (Reason reason : values()) {
            if (reason.code.equals(code)) {
                return reason;
            }
        }
        throw Spelling.unknown(
                "reason", code, Stream.of(values()).map(Reason::code).toList());
    }

    /** {@return the name that users see, such as {@code no-atm}} */
    public String code() {
        return code;
    }

    /** {@return true if a recent value may be republished, false if the index is unavailable at once} */
    public boolean allowsRepublishing() {
        return allowsRepublishing;
    }
}
