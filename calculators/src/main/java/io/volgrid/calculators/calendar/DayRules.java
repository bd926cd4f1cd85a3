package io.volgrid.calculators.calendar;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Spelling;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.MonthDay;
import java.time.temporal.TemporalAdjusters;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A set of days, written as yearly rules and single dates, separated by commas. */
final class DayRules {
    private static final String FORMS = "write a date (2022-09-19), an exception (not 2020-05-04), a day of each year"
            + " (12-25, then optionally nearest-weekday, sunday-to-monday or next-free-weekday), a weekday (3rd mon"
            + " jan, last mon may) or easter-2; a yearly rule may end with 'from 2022'";
    private static final Pattern DATE = Pattern.compile("(not )?(\\d{4}-\\d\\d-\\d\\d)");
    private static final Pattern YEARLY = Pattern.compile("(.+?)(?: from (\\d{4}))?");
    private static final Pattern FIXED =
            Pattern.compile("(\\d\\d-\\d\\d)(?: (nearest-weekday|sunday-to-monday|next-free-weekday))?");
    private static final Pattern WEEKDAY = Pattern.compile("(1st|2nd|3rd|4th|last) ([a-z]{3}) ([a-z]{3})");
    private static final Pattern EASTER = Pattern.compile("easter([+-]\\d{1,2})?");
    private static final int MAX_RULES = 1_000;

    private final List<Rule> rules = new ArrayList<>();
    private final Set<LocalDate> dates = new HashSet<>();
    private final Set<LocalDate> exceptions = new HashSet<>();

    /** One day in each year. {@code taken} holds the days of earlier rules, so that this rule can skip them. */
    private interface Yearly {
        LocalDate in(int year, List<LocalDate> taken);
    }

    private record Rule(Yearly day, int firstYear) {}

    private DayRules() {}

    static DayRules parse(String text) {
        DayRules parsed = new DayRules();
        List<String> items = Words.items(text);
        if (items.size() > MAX_RULES) {
            throw new BadInputException("has more than " + MAX_RULES + " days and rules");
        }
        for (String item : items) {
            try {
                parsed.add(item);
            } catch (DateTimeException e) {
                throw new BadInputException("'" + Spelling.shorten(item) + "' is not a day: " + FORMS);
            }
        }
        return parsed;
    }

    boolean contains(LocalDate date) {
        if (exceptions.contains(date)) {
            return false;
        }
        // A day that is moved off a weekend can cross into a neighbouring year.
        int neighbour = date.getYear() + (date.getMonthValue() > 6 ? 1 : -1);
        return dates.contains(date)
                || daysOf(date.getYear()).contains(date)
                || daysOf(neighbour).contains(date);
    }

    boolean isEmpty() {
        return rules.isEmpty() && dates.isEmpty();
    }

    static boolean isWeekend(LocalDate date) {
        return date.getDayOfWeek() == DayOfWeek.SATURDAY || date.getDayOfWeek() == DayOfWeek.SUNDAY;
    }

    private List<LocalDate> daysOf(int year) {
        List<LocalDate> days = new ArrayList<>();
        for (Rule rule : rules) {
            if (year >= rule.firstYear()) {
                days.add(rule.day().in(year, days));
            }
        }
        return days;
    }

    private void add(String item) {
        Matcher date = DATE.matcher(item);
        Matcher yearly = YEARLY.matcher(item);
        if (date.matches()) {
            (date.group(1) == null ? dates : exceptions).add(LocalDate.parse(date.group(2)));
        } else if (yearly.matches()) {
            int firstYear = yearly.group(2) == null ? 0 : Integer.parseInt(yearly.group(2));
            rules.add(new Rule(yearly(yearly.group(1)), firstYear));
        } else {
            throw new DateTimeException(item);
        }
    }

    private static Yearly yearly(String text) {
        Matcher fixed = FIXED.matcher(text);
        if (fixed.matches()) {
            MonthDay day = MonthDay.parse("--" + fixed.group(1));
            String move = Objects.requireNonNullElse(fixed.group(2), "");
            return (year, taken) -> observed(day.atYear(year), move, taken);
        }
        Matcher weekday = WEEKDAY.matcher(text);
        if (weekday.matches()) {
            int ordinal =
                    weekday.group(1).equals("last") ? -1 : weekday.group(1).charAt(0) - '0';
            DayOfWeek day = Words.named(DayOfWeek.values(), weekday.group(2));
            Month month = Words.named(Month.values(), weekday.group(3));
            return (year, taken) -> LocalDate.of(year, month, 1).with(TemporalAdjusters.dayOfWeekInMonth(ordinal, day));
        }
        Matcher easter = EASTER.matcher(text);
        if (easter.matches()) {
            int days = easter.group(1) == null ? 0 : Integer.parseInt(easter.group(1));
            return (year, taken) -> easterSunday(year).plusDays(days);
        }
        throw new DateTimeException(text);
    }

    private static LocalDate observed(LocalDate date, String move, List<LocalDate> taken) {
        if (move.equals("next-free-weekday")) {
            LocalDate free = date;
            while (isWeekend(free) || taken.contains(free)) {
                free = free.plusDays(1);
            }
            return free;
        }
        if (date.getDayOfWeek() == DayOfWeek.SUNDAY && !move.isEmpty()) {
            return date.plusDays(1);
        }
        return date.getDayOfWeek() == DayOfWeek.SATURDAY && move.equals("nearest-weekday") ? date.minusDays(1) : date;
    }

    /** The date of Easter in the Gregorian calendar (the computus). */
    private static LocalDate easterSunday(int year) {
        int golden = year % 19;
        int century = year / 100;
        int moon = (19 * golden + century - century / 4 - (8 * century + 13) / 25 + 15) % 30;
        int toFullMoon = moon - (moon == 29 || (moon == 28 && golden > 10) ? 1 : 0);
        return LocalDate.of(year, 3, 21).plusDays(toFullMoon).with(TemporalAdjusters.next(DayOfWeek.SUNDAY));
    }
}
