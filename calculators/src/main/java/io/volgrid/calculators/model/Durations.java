package io.volgrid.calculators.model;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as users write them: {@code 100ms}, {@code 1s}, {@code 5m}, {@code 2h}, {@code 7d}. */
public final class Durations {
    private static final Pattern FORM = Pattern.compile("(\\d{1,9}) ?(ms|s|m|h|d)");
    private static final List<String> UNITS = List.of("d", "h", "m", "s", "ms");
    private static final long[] UNIT_MILLIS = {Millis.DAY, Millis.HOUR, Millis.MINUTE, Millis.SECOND, 1};

    private Durations() {}

    /**
     * Parses a duration to milliseconds.
     *
     * @throws BadInputException unless the text is a whole number of up to nine digits and one of the five units
     */
    public static long parseMillis(String text) {
        Matcher parts = FORM.matcher(text.strip());
        if (!parts.matches()) {
            throw new BadInputException("'" + Spelling.shorten(text)
                    + "' is not a duration: write a whole number and a unit, such as 100ms, 1s, 5m, 2h or 7d");
        }
        return Long.parseLong(parts.group(1)) * UNIT_MILLIS[UNITS.indexOf(parts.group(2))];
    }

    /** {@return the duration in the largest unit that divides it exactly, such as {@code 90s} or {@code 2h}} */
    public static String format(long millis) {
        int unit = millis == 0 ? UNITS.indexOf("s") : 0;
        while (millis % UNIT_MILLIS[unit] != 0) {
            unit++;
        }
        return millis / UNIT_MILLIS[unit] + UNITS.get(unit);
    }
}
