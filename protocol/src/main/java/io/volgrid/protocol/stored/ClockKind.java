package io.volgrid.protocol.stored;

import java.util.Locale;

/** What closes a market's cuts. */
public enum ClockKind {
    /** The machine's clock, after a grace period. */
    WALL,
    /** The ticks' own times. */
    TICKS;

    public String code() {
        return name().toLowerCase(Locale.ROOT);
    }
}
