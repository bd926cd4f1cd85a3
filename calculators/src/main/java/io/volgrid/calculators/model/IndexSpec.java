package io.volgrid.calculators.model;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The definition of one index of a market. The method, revision and parameters are checked when a market uses it.
 *
 * @param customId up to 100 lower-case letters, digits, dashes, dots and underscores, starting with a letter or digit;
 *     null for the standard id, {@code [VENUE-]ASSET-METHOD-TENOR}
 * @param revision the method's revision, from 1. A correction is a new revision, so that old values still verify
 * @param tenorDays 1 to 3650
 * @param intervalMillis the time between cuts, 10 ms to one day. Cuts fall on its multiples since 1970
 * @param parameters the method's parameters; those left out take their defaults
 */
public record IndexSpec(
        @Nullable String customId,
        String method,
        int revision,
        int tenorDays,
        long intervalMillis,
        Parameters parameters) {
    private static final Pattern ID = Pattern.compile("[a-z0-9][a-z0-9_.-]{0,99}");
    private static final int MAX_TENOR_DAYS = 3650;
    private static final long MIN_INTERVAL_MILLIS = 10;

    public IndexSpec {
        if (customId != null && !ID.matcher(customId).matches()) {
            throw new BadInputException(
                            "'" + Spelling.shorten(customId)
                                    + "' is not an index id: use up to 100 lower-case letters, digits, dashes, dots and underscores")
                    .withField("id");
        }
        if (tenorDays < 1 || tenorDays > MAX_TENOR_DAYS) {
            throw new BadInputException("a tenor must be 1 to " + MAX_TENOR_DAYS + " days, not " + tenorDays)
                    .withField("tenor_days");
        }
        if (intervalMillis < MIN_INTERVAL_MILLIS || intervalMillis > Millis.DAY) {
            throw new BadInputException("an interval must be 10ms to 1d, not " + Durations.format(intervalMillis))
                    .withField("every");
        }
    }

    /** {@return the id under which a server publishes this index} A standard id omits the default venue. */
    public String id(MarketId market) {
        if (customId != null) {
            return customId;
        }
        String prefix = market.venue().equals(MarketId.DEFAULT_VENUE) ? market.asset() : market.toString();
        return prefix + "-" + method + "-" + tenorDays + "d";
    }

    /** {@return the tenor in milliseconds} */
    public long tenorMillis() {
        return tenorDays * Millis.DAY;
    }

    /** {@return a copy with another interval, which must be within the same limits} */
    public IndexSpec every(long otherIntervalMillis) {
        return new IndexSpec(customId, method, revision, tenorDays, otherIntervalMillis, parameters);
    }
}
