package io.volgrid.protocol.files.table;

import io.volgrid.protocol.files.input.ReadOptions.DateOrder;
import java.time.Month;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Converts dates and times, as people and spreadsheets write them, to ISO 8601. */
final class DateSpellings {
    private static final int MAX_CHARS = 64;
    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +)?";
    private static final String DAY = "(?<day>\\d{1,2})(?:st|nd|rd|th)?";
    private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";
    private static final String CLOCK = "(?:(?:T|,? +(?:at )?|_)(?<hour>\\d{1,2})[:.]?(?<minute>\\d\\d)"
            + "(?:[:.]?(?<second>\\d\\d(?:[.,]\\d+)?))? *(?<half>[ap]m)? *(?<zone>[-+a-z].*)?)?";
    private static final Pattern NUMERIC = form("(?<day>\\d{1,2})(?<mark>[-/.]) ?(?<month>\\d{1,2})\\k<mark> ?" + YEAR);
    private static final List<Pattern> UNAMBIGUOUS = List.of(
            form("(?<year>\\d{4})[-/.](?<month>\\d{1,2}|[a-z]{3})[-/.]" + DAY),
            form("(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)"),
            form(DAY + "[-./ ]*(?<month>[a-z]{3,9})[-.,/ ]*" + YEAR),
            form("(?<month>[a-z]{3,9})[-./ ]*" + DAY + "[-,/ ]+" + YEAR));

    private DateSpellings() {}

    /**
     * The text in ISO 8601, or unchanged if it has no known form.
     *
     * @param order decides a date such as 03/04/2026. It is given the order that the date implies, if any
     */
    static String toIso(String text, Function<@Nullable DateOrder, DateOrder> order) {
        if (text.length() > MAX_CHARS) {
            return text;
        }
        Matcher numeric = NUMERIC.matcher(text);
        if (numeric.matches()) {
            int first = Integer.parseInt(numeric.group("day"));
            int second = Integer.parseInt(numeric.group("month"));
            boolean dayFirst = first == second || order.apply(impliedBy(text)) == DateOrder.DMY;
            return dayFirst ? iso(numeric, second, first) : iso(numeric, first, second);
        }
        for (Pattern form : UNAMBIGUOUS) {
            Matcher parts = form.matcher(text);
            int month = parts.matches() ? month(parts.group("month")) : -1;
            if (month >= 0) {
                return iso(parts, month, Integer.parseInt(parts.group("day")));
            }
        }
        return text;
    }

    /** The order of day and month that the text implies, or null if it is ambiguous or not such a date. */
    static @Nullable DateOrder impliedBy(String text) {
        Matcher parts = NUMERIC.matcher(text);
        if (text.length() > MAX_CHARS || !parts.matches()) {
            return null;
        }
        if (Integer.parseInt(parts.group("month")) > 12) {
            return DateOrder.MDY;
        }
        boolean dayFirst =
                Integer.parseInt(parts.group("day")) > 12 || parts.group("mark").equals(".");
        return dayFirst ? DateOrder.DMY : null;
    }

    private static int month(String text) {
        if (Character.isDigit(text.charAt(0))) {
            return Integer.parseInt(text);
        }
        for (Month month : Month.values()) {
            if (month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
                return month.getValue();
            }
        }
        return -1;
    }

    private static String iso(Matcher parts, int month, int day) {
        String year = parts.group("year");
        String date = (year.length() == 2 ? "20" + year : year) + "-" + twoDigits(month) + "-" + twoDigits(day);
        if (parts.group("hour") == null) {
            return date;
        }
        int hour = Integer.parseInt(parts.group("hour"));
        String half = parts.group("half");
        if (half != null && hour <= 12) {
            hour = hour % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0);
        }
        return date + "T" + twoDigits(hour) + ":" + parts.group("minute") + ":"
                + Objects.requireNonNullElse(parts.group("second"), "00")
                + Objects.requireNonNullElse(parts.group("zone"), "").toUpperCase(Locale.ROOT);
    }

    private static String twoDigits(int number) {
        return (number < 10 ? "0" : "") + number;
    }

    private static Pattern form(String date) {
        return Pattern.compile(WEEKDAY + date + CLOCK, Pattern.CASE_INSENSITIVE);
    }
}
