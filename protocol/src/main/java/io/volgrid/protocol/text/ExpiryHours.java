package io.volgrid.protocol.text;

import io.volgrid.calculators.model.Millis;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The time of day at which each known venue's options expire. */
public final class ExpiryHours {
    private static final Set<String> AT_EIGHT_UTC = Set.of("deribit", "okx", "binance", "bybit", "sim");

    private ExpiryHours() {}

    /** The venue's expiry on the date, or null if its hour is not known. */
    public static @Nullable Long on(LocalDate date, String venue) {
        if (venue.equals("cme")) {
            return date.atTime(16, 0)
                    .atZone(ZoneId.of("Europe/London"))
                    .toInstant()
                    .toEpochMilli();
        }
        return AT_EIGHT_UTC.contains(venue) ? Long.valueOf(date.toEpochDay() * Millis.DAY + 8 * Millis.HOUR) : null;
    }
}
