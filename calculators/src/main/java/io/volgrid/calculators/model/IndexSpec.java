package io.volgrid.calculators.model;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The definition of one index of a market.
 *
 * @param customId an id of the user's choosing; null for the usual {@code [VENUE-]ASSET-METHOD-TENOR}
 * @param revision the method's revision. A correction is a new revision, so that old values still verify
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

    /** The id under which a server publishes this index of the market. */
    public String id(MarketId market) {
        if (customId != null) {
            return customId;
        }
        String prefix = market.venue().equals(MarketId.DEFAULT_VENUE) ? market.asset() : market.toString();
        return prefix + "-" + method + "-" + tenorDays + "d";
    }

    public long tenorMillis() {
        return tenorDays * Millis.DAY;
    }

    public IndexSpec every(long otherIntervalMillis) {
        return new IndexSpec(customId, method, revision, tenorDays, otherIntervalMillis, parameters);
    }
}
