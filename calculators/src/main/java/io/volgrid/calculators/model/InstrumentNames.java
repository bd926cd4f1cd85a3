package io.volgrid.calculators.model;

import io.volgrid.calculators.model.Instrument.Currency;
import io.volgrid.calculators.model.Instrument.Kind;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses the instrument names that give the asset, expiry, strike and type: Deribit's and OKX's. Both venues' options
 * expire at 08:00 UTC.
 *
 * <p>{@link #parse} is frozen: stored logs are replayed through it, so any change could alter past values. A venue with
 * other names describes its instruments with {@link Tick.Definition} ticks.
 */
public final class InstrumentNames {
    private static final String MONTHS = "JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC";
    private static final String ASSET = "(?<asset>[A-Z0-9]{1,16})";
    private static final String OPTION = "(?:-(?<strike>\\d{1,12}(?:[D.]\\d{1,12})?)-(?<kind>[CP]))?";
    private static final Pattern DERIBIT = Pattern.compile(
            ASSET + "(?<linear>_USD[CT])?-(?<day>\\d{1,2})(?<month>" + MONTHS + ")(?<year>\\d\\d)" + OPTION,
            Pattern.CASE_INSENSITIVE);
    private static final Pattern OKX = Pattern.compile(
            ASSET + "-USD(?<linear>_UM|[CT])?-(?<year>\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)" + OPTION,
            Pattern.CASE_INSENSITIVE);
    private static final Pattern UNDATED_OR_COMBO = Pattern.compile(
            ASSET
                    + "(?:_USD[CT])?-(?:PERPETUAL|USD\\w{0,3}-SWAP|USD\\w{0,3}_XPERP-\\d{6}|[A-Z]{2,6}\\d{0,3}-\\d{1,2}(?:"
                    + MONTHS + ")\\d\\d[-_].*)",
            Pattern.CASE_INSENSITIVE);
    private static final long EXPIRY_HOUR_UTC = 8;

    private InstrumentNames() {}

    /**
     * Parses a name such as {@code BTC-28APR23-30000-C} or {@code BTC-USD-230428-30000-C}, in upper or lower case.
     *
     * @return the instrument, or null for a name of another form
     * @throws BadInputException if the name has a known form, but a date that does not exist or a strike of 0
     */
    public static @Nullable Instrument parse(String name) {
        Matcher deribit = DERIBIT.matcher(name);
        if (deribit.matches()) {
            int month = MONTHS.indexOf(deribit.group("month").toUpperCase(Locale.ROOT)) / 4 + 1;
            return instrument(name, deribit, month);
        }
        Matcher okx = OKX.matcher(name);
        return okx.matches() ? instrument(name, okx, Integer.parseInt(okx.group("month"))) : null;
    }

    /**
     * {@return true for perpetuals and combos} Venues list them among the options, but no method uses them. OKX's
     * X-Perps are perpetuals too, although their names end in a date.
     */
    public static boolean isUnused(String name) {
        return UNDATED_OR_COMBO.matcher(name).matches();
    }

    /** {@return the venue whose name format this is, {@code deribit} or {@code okx}, or null for neither} */
    public static @Nullable String venueOf(String name) {
        if (DERIBIT.matcher(name).matches()) {
            return MarketId.DEFAULT_VENUE;
        }
        return OKX.matcher(name).matches() ? "okx" : null;
    }

    private static Instrument instrument(String name, Matcher parts, int month) {
        LocalDate date;
        try {
            date = LocalDate.of(
                    2000 + Integer.parseInt(parts.group("year")), month, Integer.parseInt(parts.group("day")));
        } catch (DateTimeException e) {
            throw BadInputException.inField("instrument", "'" + name + "' names a date that does not exist");
        }
        long expiryMillis = date.toEpochDay() * Millis.DAY + EXPIRY_HOUR_UTC * Millis.HOUR;
        String asset = parts.group("asset").toLowerCase(Locale.ROOT);
        String strike = parts.group("strike");
        if (strike == null) {
            return new Instrument(name, asset, Kind.FUTURE, expiryMillis, 0, Currency.USD, null, null);
        }
        return new Instrument(
                name,
                asset,
                parts.group("kind").equalsIgnoreCase("C") ? Kind.CALL : Kind.PUT,
                expiryMillis,
                Double.parseDouble(strike.replace('d', '.').replace('D', '.')),
                parts.group("linear") == null ? Currency.COIN : Currency.USD,
                null,
                null);
    }
}
