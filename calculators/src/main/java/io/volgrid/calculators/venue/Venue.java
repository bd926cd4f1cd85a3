package io.volgrid.calculators.venue;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Millis;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one exchange. {@link Venues} lists them.
 *
 * @param name the venue's part of a market id
 * @param aliases other names that data files use for it, in lower case
 * @param expiry the time of day at which its options expire, or null if unknown
 * @param quoteCurrency the currency of its option prices, or null if each instrument's name gives it
 * @param parameterDefaults by parameter name, the defaults that replace the general ones in its markets
 */
public record Venue(
        String name,
        Set<String> aliases,
        @Nullable ExpiryHour expiry,
        Instrument.@Nullable Currency quoteCurrency,
        Map<String, String> parameterDefaults) {
    /** A whole hour of the day in a time zone. */
    public record ExpiryHour(int hour, ZoneId zone) {}

    /** The instant at which the venue's options expire on the date, or null if its expiry hour is unknown. */
    public @Nullable Long expiryMillis(LocalDate date) {
        if (expiry == null) {
            return null;
        }
        return date.atTime(expiry.hour(), 0).atZone(expiry.zone()).toEpochSecond() * Millis.SECOND;
    }

    /** The currency in which the venue quotes an option that was parsed from its name. */
    public Instrument.Currency quotedIn(Instrument named) {
        return quoteCurrency == null ? named.quotedIn() : quoteCurrency;
    }
}
