package io.volgrid.calculators.calendar;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalTime;
import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The minutes of each week in which a venue is closed, in its local time. */
final class WeeklyBreaks {
    private static final int MINUTES_PER_DAY = 24 * 60;
    private static final int MINUTES_PER_WEEK = 7 * MINUTES_PER_DAY;
    private static final String DAY = "([a-z]{3})";
    private static final String TIME = "(\\d\\d:\\d\\d)";
    private static final Pattern DAILY = Pattern.compile(DAY + "(?:-" + DAY + ")? " + TIME + "-" + TIME);
    private static final Pattern SPAN = Pattern.compile(DAY + " " + TIME + "-" + DAY + " " + TIME);

    /** 1 January 1970 was a Thursday, and minute 0 is the start of a Monday. */
    private static final int EPOCH_MINUTE = 3 * MINUTES_PER_DAY;

    private final BitSet closed = new BitSet(MINUTES_PER_WEEK);

    private WeeklyBreaks() {}

    static WeeklyBreaks parse(String text) {
        WeeklyBreaks breaks = new WeeklyBreaks();
        for (String item : Words.items(text)) {
            try {
                breaks.add(item);
            } catch (DateTimeException e) {
                throw new BadInputException("'" + Spelling.shorten(item)
                        + "' is not a break: write Sat 02:00-04:00, Mon-Thu 16:00-17:00 or Fri 16:00-Sun 17:00");
            }
        }
        return breaks;
    }

    boolean isClosed(long localMillis) {
        return closed.get(minuteOfWeek(localMillis));
    }

    /** A later local time, before which {@link #isClosed} stays the same: its next change, or the week's end. */
    long nextChangeMillis(long localMillis) {
        int minute = minuteOfWeek(localMillis);
        int change = closed.get(minute) ? closed.nextClearBit(minute) : closed.nextSetBit(minute);
        return Millis.floor(localMillis, Millis.MINUTE)
                + ((change < 0 ? MINUTES_PER_WEEK : change) - minute) * Millis.MINUTE;
    }

    private static int minuteOfWeek(long localMillis) {
        return Math.floorMod(Math.floorDiv(localMillis, Millis.MINUTE) + EPOCH_MINUTE, MINUTES_PER_WEEK);
    }

    private void add(String item) {
        Matcher daily = DAILY.matcher(item);
        Matcher span = SPAN.matcher(item);
        if (daily.matches()) {
            int first = day(daily.group(1));
            int days = daily.group(2) == null ? 1 : Math.floorMod(day(daily.group(2)) - first, 7) + 1;
            int start = minute(daily.group(3));
            int length = Math.floorMod(minute(daily.group(4)) - start, MINUTES_PER_DAY);
            for (int day = first; day < first + days; day++) {
                close(day * MINUTES_PER_DAY + start, length);
            }
        } else if (span.matches()) {
            int start = day(span.group(1)) * MINUTES_PER_DAY + minute(span.group(2));
            int end = day(span.group(3)) * MINUTES_PER_DAY + minute(span.group(4));
            close(start, Math.floorMod(end - start, MINUTES_PER_WEEK));
        } else {
            throw new DateTimeException(item);
        }
    }

    private void close(int start, int minutes) {
        if (minutes == 0) {
            throw new DateTimeException("a break has no length");
        }
        for (int minute = start; minute < start + minutes; minute++) {
            closed.set(minute % MINUTES_PER_WEEK);
        }
    }

    private static int day(String letters) {
        return Words.named(DayOfWeek.values(), letters).getValue() - 1;
    }

    private static int minute(String time) {
        return LocalTime.parse(time).toSecondOfDay() / 60;
    }
}
