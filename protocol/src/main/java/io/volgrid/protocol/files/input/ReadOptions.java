package io.volgrid.protocol.files.input;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Instrument;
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
        Instrument.@Nullable Currency quotedIn,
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
    public static final ReadOptions DEFAULT = builder().build();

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

    public static Builder builder() {
        return new Builder();
    }

    private static @Nullable String name(String option, @Nullable String given) {
        if (given != null && !given.matches("\\w{1,32}")) {
            throw new BadInputException(
                    option + " '" + Spelling.shorten(given) + "' must have 1 to 32 letters, digits or underscores");
        }
        return given == null ? null : given.toLowerCase(Locale.ROOT);
    }

    public static final class Builder {
        private @Nullable String venue;
        private @Nullable String asset;
        private Instrument.@Nullable Currency quotedIn;
        private @Nullable Double spot;
        private @Nullable Long atMillis;
        private Map<String, String> columns = Map.of();
        private boolean skipBad;
        private @Nullable DateOrder dateOrder;
        private @Nullable DecimalMark decimalMark;
        private @Nullable String expiryTime;
        private @Nullable String expiry;
        private Limits limits = Limits.DEFAULT;
        private ReadListener listener = ReadListener.SILENT;
        private InputStream standardInput = System.in;

        private Builder() {}

        public Builder venue(@Nullable String value) {
            venue = value;
            return this;
        }

        public Builder asset(@Nullable String value) {
            asset = value;
            return this;
        }

        public Builder quotedIn(Instrument.@Nullable Currency value) {
            quotedIn = value;
            return this;
        }

        public Builder spot(@Nullable Double value) {
            spot = value;
            return this;
        }

        public Builder atMillis(@Nullable Long value) {
            atMillis = value;
            return this;
        }

        public Builder columns(Map<String, String> value) {
            columns = value;
            return this;
        }

        public Builder skipBad(boolean value) {
            skipBad = value;
            return this;
        }

        public Builder dateOrder(@Nullable DateOrder value) {
            dateOrder = value;
            return this;
        }

        public Builder decimalMark(@Nullable DecimalMark value) {
            decimalMark = value;
            return this;
        }

        public Builder expiryTime(@Nullable String value) {
            expiryTime = value;
            return this;
        }

        public Builder expiry(@Nullable String value) {
            expiry = value;
            return this;
        }

        public Builder limits(Limits value) {
            limits = value;
            return this;
        }

        public Builder listener(ReadListener value) {
            listener = value;
            return this;
        }

        public Builder standardInput(InputStream value) {
            standardInput = value;
            return this;
        }

        public ReadOptions build() {
            return new ReadOptions(
                    venue,
                    asset,
                    quotedIn,
                    spot,
                    atMillis,
                    columns,
                    skipBad,
                    dateOrder,
                    decimalMark,
                    expiryTime,
                    expiry,
                    limits,
                    listener,
                    standardInput);
        }
    }
}
