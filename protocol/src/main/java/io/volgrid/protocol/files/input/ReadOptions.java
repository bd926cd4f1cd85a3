package io.volgrid.protocol.files.input;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Instrument.Currency;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.Limits;
import java.io.InputStream;
import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The user's options for reading files. A null option is inferred from the files.
 *
 * @param asset the asset of rows that name none; rows of other assets are left out
 * @param spot a spot price to send to a market before its first tick
 * @param atMillis the time of a file that has no time column
 * @param columns by role, such as {@code time}, the header of the column that has it
 * @param dateOrder how to read 03/04/2026
 * @param decimalMark how to read 1,234 and 1.234
 * @param expiryTime the time of day of a bare expiry date: {@code 08:00} in UTC, or {@code 16:00 Europe/London}
 * @param expiry the expiry of a table that has no such column
 */
public record ReadOptions(
        @Nullable String venue,
        @Nullable String asset,
        @Nullable Currency quotedIn,
        @Nullable Double spot,
        @Nullable Long atMillis,
        Map<String, String> columns,
        boolean skipBad,
        @Nullable DateOrder dateOrder,
        @Nullable DecimalMark decimalMark,
        @Nullable String expiryTime,
        @Nullable String expiry,
        Limits limits,
        ReadListener listener,
        InputStream standardInput) {
    public static final ReadOptions DEFAULT = inferred(ReadListener.SILENT, System.in);

    /** The values of {@code --date-order}. */
    public enum DateOrder {
        DMY,
        MDY
    }

    /** The values of {@code --decimal}. */
    public enum DecimalMark {
        POINT,
        COMMA
    }

    public ReadOptions {
        venue = name("--venue", venue);
        asset = name("--asset", asset);
        columns = Collections.unmodifiableMap(new TreeMap<>(columns));
        if (spot != null && !(spot > 0 && Double.isFinite(spot))) {
            throw new BadInputException("--spot must be finite and above zero, but is " + spot);
        }
    }

    /** The default limits, with everything else inferred from the files. */
    public static ReadOptions inferred(ReadListener listener, InputStream in) {
        return new ReadOptions(
                null, null, null, null, null, Map.of(), false, null, null, null, null, Limits.DEFAULT, listener, in);
    }

    private static @Nullable String name(String option, @Nullable String given) {
        if (given != null && !given.matches("\\w{1,32}")) {
            throw new BadInputException(
                    option + " '" + Spelling.shorten(given) + "' must have 1 to 32 letters, digits or underscores");
        }
        return given == null ? null : given.toLowerCase(Locale.ROOT);
    }
}
