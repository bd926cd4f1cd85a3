package io.volgrid.protocol.text;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;

/** Parses a time: ISO 8601 (UTC if it has no offset), or an epoch count in any unit from seconds to nanoseconds. */
public final class Times {
    private static final long END_MILLIS = LocalDate.of(2201, 1, 1).toEpochDay() * Millis.DAY;
    private static final long MIN_COUNT_IN_MILLIS = 100_000_000_000L;
    private static final int MAX_CHARS = 64;
    private static final int DATE_LENGTH = 10;

    private Times() {}

    /** Epoch milliseconds, truncated. A date alone is its midnight in UTC. */
    public static long parseMillis(String text) {
        String time = text.strip();
        if (time.length() > MAX_CHARS) {
            throw malformed(text);
        }
        if (time.length() >= DATE_LENGTH && time.charAt(4) == '-' && time.charAt(7) == '-') {
            return inRange(new Iso(time).millis(), text);
        }
        double count = Decimals.parse(time);
        if (Double.isNaN(count)) {
            throw malformed(text);
        }
        if (!(count >= 0 && count < Long.MAX_VALUE)) {
            throw outOfRange(text);
        }
        if (count < 1e-3) {
            return 0;
        }
        BigDecimal exact = new BigDecimal(time);
        return count < MIN_COUNT_IN_MILLIS
                ? inRange(exact.movePointRight(3).longValue(), text)
                : ofEpoch(exact.longValue());
    }

    /** Converts epoch seconds, milliseconds, microseconds or nanoseconds, told apart by size, to milliseconds. */
    public static long ofEpoch(long count) {
        long millis = count;
        if (count < MIN_COUNT_IN_MILLIS) {
            millis = Math.max(count, -1) * 1_000;
        } else if (count >= MIN_COUNT_IN_MILLIS * 1_000_000) {
            millis = count / 1_000_000;
        } else if (count >= MIN_COUNT_IN_MILLIS * 1_000) {
            millis = count / 1_000;
        }
        if (millis < 0 || millis >= END_MILLIS) {
            throw outOfRange(Long.toString(count));
        }
        return millis;
    }

    /** Whether the text has the shape of an ISO date with no time of day. */
    static boolean isBareDate(String text) {
        return text.length() == DATE_LENGTH && text.charAt(4) == '-' && text.charAt(7) == '-';
    }

    private static long inRange(long millis, String text) {
        if (millis < 0 || millis >= END_MILLIS) {
            throw outOfRange(text);
        }
        return millis;
    }

    private static BadInputException outOfRange(String text) {
        return new BadInputException("'" + Spelling.shorten(text) + "' is not a time in the years 1970 to 2200");
    }

    private static BadInputException malformed(String text) {
        return new BadInputException("'" + Spelling.shorten(text) + "' is not a time: write ISO 8601, such as"
                + " 2023-04-12T17:00:00Z, or epoch seconds, milliseconds, microseconds or nanoseconds");
    }

    /** A manual parser, because DateTimeFormatter costs several times as much as the rest of a tick line. */
    private static final class Iso {
        private final String text;
        private int position;

        Iso(String text) {
            this.text = text;
        }

        long millis() {
            int year = digits(4);
            skip("-");
            int month = digits(2);
            skip("-");
            int day = digits(2);
            long millis;
            try {
                millis = LocalDate.of(year, month, day).toEpochDay() * Millis.DAY;
            } catch (DateTimeException e) {
                throw new BadInputException("'" + Spelling.shorten(text) + "' is a date that does not exist");
            }
            if (skip("Tt ")) {
                millis += timeOfDayMillis();
                millis -= offsetMillis();
            }
            if (position < text.length()) {
                throw malformed(text);
            }
            return millis;
        }

        private long timeOfDayMillis() {
            long millis = upTo(23) * Millis.HOUR;
            if (!skip(":")) {
                throw malformed(text);
            }
            millis += upTo(59) * Millis.MINUTE;
            if (skip(":")) {
                millis += upTo(59) * Millis.SECOND;
                if (skip(".,")) {
                    millis += digits(1) * 100L;
                    for (int weight = 10; atDigit(); weight /= 10) {
                        millis += (long) digits(1) * weight;
                    }
                }
            }
            return millis;
        }

        private long offsetMillis() {
            skip(" ");
            if (text.startsWith("UTC", position) || text.startsWith("GMT", position)) {
                position += 3;
            } else if (skip("Zz")) {
                return 0;
            }
            if (!skip("+-")) {
                return 0;
            }
            int sign = text.charAt(position - 1) == '-' ? -1 : 1;
            long millis = upTo(18) * Millis.HOUR;
            if (skip(":") || atDigit()) {
                millis += upTo(59) * Millis.MINUTE;
            }
            return sign * millis;
        }

        private int upTo(int max) {
            int number = digits(2);
            if (number > max) {
                throw new BadInputException("'" + Spelling.shorten(text) + "' is a time of day that does not exist");
            }
            return number;
        }

        private int digits(int count) {
            int number = 0;
            for (int i = 0; i < count; i++) {
                if (!atDigit()) {
                    throw malformed(text);
                }
                number = number * 10 + text.charAt(position++) - '0';
            }
            return number;
        }

        private boolean atDigit() {
            return position < text.length() && text.charAt(position) >= '0' && text.charAt(position) <= '9';
        }

        private boolean skip(String anyOf) {
            boolean found = position < text.length() && anyOf.indexOf(text.charAt(position)) >= 0;
            if (found) {
                position++;
            }
            return found;
        }
    }
}
