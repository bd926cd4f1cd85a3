package io.volgrid.protocol.files.chain;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.venue.Venues;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.table.Cells;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses a table's expiries. A bare date, or midnight, takes the venue's expiry hour. */
final class Expiries {
    private static final int MAX_CACHED = 10_000;

    private final Cells cells;
    private final ReadContext context;
    private final Map<String, Cells.Time> times = new HashMap<>();

    Expiries(Cells cells, ReadContext context) {
        this.cells = cells;
        this.context = context;
    }

    /** The cell's expiry, or {@code --expiry} for column -1. The venue is null if it is unknown. */
    long read(int column, @Nullable String venue) {
        String text = column < 0 ? Objects.requireNonNullElse(context.options().expiry(), "") : cells.text(column);
        if (text.isEmpty()) {
            throw cells.fault(column, "is blank, but an option needs its expiry");
        }
        if (times.size() > MAX_CACHED) {
            times.clear();
        }
        // OKX writes dates as YYMMDD.
        Cells.Time time = times.computeIfAbsent(
                text, given -> cells.timeOf(given.matches("2\\d{5}") ? "20" + given : given, where(column)));
        if (time.millis() % Millis.DAY != 0) {
            return time.millis();
        }
        LocalDate date = LocalDate.ofEpochDay(time.millis() / Millis.DAY);
        String timeOfDay = context.options().expiryTime();
        if (timeOfDay != null) {
            return on(date, timeOfDay);
        }
        Long atVenue = venue == null ? null : Venues.named(venue).expiryMillis(date);
        if (atVenue != null) {
            context.warnOnce("expiries with no time of day are taken to end at the usual hour of " + venue
                    + "; --venue or --expiry-time changes that");
            return atVenue;
        }
        if (time.zoned()) {
            return time.millis();
        }
        throw new FileFault("'" + Spelling.shorten(text) + "' has no time of day, and the hour of expiry on "
                        + (venue == null ? "this venue" : venue) + " is not known: give a known venue, such as --venue"
                        + " deribit, or the hour, such as --expiry-time 08:00 or '16:00 America/New_York'")
                .at(where(column));
    }

    private String where(int column) {
        return column < 0 ? "--expiry" : cells.field(column);
    }

    private static long on(LocalDate date, String timeOfDay) {
        Matcher parts = Pattern.compile("(\\d{1,2}):(\\d\\d)(?::00)? ?(\\S*)").matcher(timeOfDay.strip());
        FileFault malformed = new FileFault("--expiry-time '" + Spelling.shorten(timeOfDay)
                + "' is not a time of day: write 08:00 for UTC, or add a zone, as in '16:00 Europe/London'");
        if (!parts.matches()) {
            throw malformed;
        }
        try {
            LocalDateTime local = date.atTime(Integer.parseInt(parts.group(1)), Integer.parseInt(parts.group(2)));
            return local.atZone(parts.group(3).isEmpty() ? ZoneOffset.UTC : ZoneId.of(parts.group(3)))
                    .toInstant()
                    .toEpochMilli();
        } catch (DateTimeException e) {
            throw malformed;
        }
    }
}
