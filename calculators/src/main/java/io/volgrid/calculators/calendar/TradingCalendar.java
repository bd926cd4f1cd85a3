package io.volgrid.calculators.calendar;

import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Spelling;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.temporal.TemporalAdjusters;
import java.time.zone.ZoneOffsetTransition;
import java.util.List;

/** When a venue trades, and which of its expiries are monthly ones. */
public final class TradingCalendar {
    private static final ZoneId CHICAGO = ZoneId.of("America/Chicago");
    private static final ZoneId LONDON = ZoneId.of("Europe/London");
    private static final LocalTime FOUR_PM = LocalTime.of(16, 0);

    /** CME's trade date changes at 16:00 in Chicago, eight hours before midnight. */
    private static final long TRADE_DATE_LEAD_MILLIS = 8 * Millis.HOUR;

    /** Bounds the searches, which would never end if the settings made every day a holiday. */
    private static final int MAX_SEARCH_DAYS = 31;

    static final String US_EXCHANGE_HOLIDAYS =
            "01-01 sunday-to-monday, 3rd mon jan, 3rd mon feb, easter-2, last mon may, 06-19 nearest-weekday from 2022,"
                    + " 07-04 nearest-weekday, 1st mon sep, 4th thu nov, 12-25 nearest-weekday";

    /** The choice of calendar: {@code continuous}, or {@code cme} for CME's hours and expiries. */
    private static final Parameter<String> CALENDAR = Parameter.choice("calendar", "continuous", "cme");

    private static final Parameter<DayRules> CLOSED_DAYS = days("closed-days", "none");
    private static final Parameter<DayRules> US_HOLIDAYS = days("us-holidays", US_EXCHANGE_HOLIDAYS);
    private static final Parameter<DayRules> BOND_HOLIDAYS =
            days("bond-holidays", BondHolidays.RULES).whenAbsent("none");
    private static final Parameter<DayRules> UK_HOLIDAYS = days(
            "uk-holidays",
            "01-01 next-free-weekday, easter-2, easter+1, 1st mon may, last mon may, last mon aug,"
                    + " 12-25 next-free-weekday, 12-26 next-free-weekday, not 2020-05-04, 2020-05-08, not 2022-05-30,"
                    + " 2022-06-02, 2022-06-03, 2022-09-19, 2023-05-08");
    private static final Parameter<WeeklyBreaks> BREAKS =
            new Parameter<>("cme-breaks", market -> "Mon-Thu 16:00-17:00, Fri 16:00-Sun 17:00", WeeklyBreaks::parse);
    private static final Parameter<Long> ALL_WEEK_FROM =
            new Parameter<>("cme-all-week-from", market -> "2026-05-29T16:00", TradingCalendar::readChicagoTime);
    private static final Parameter<WeeklyBreaks> ALL_WEEK_BREAKS = new Parameter<>(
            "cme-all-week-breaks", market -> "Mon-Fri 16:00-16:02, Sat 02:00-04:00", WeeklyBreaks::parse);

    /** The market parameters that define a calendar. */
    public static final List<Parameter<?>> PARAMETERS = List.of(
            CALENDAR, CLOSED_DAYS, US_HOLIDAYS, BOND_HOLIDAYS, UK_HOLIDAYS, BREAKS, ALL_WEEK_FROM, ALL_WEEK_BREAKS);

    private final boolean isCme;
    private final DayRules closedDays;
    private final DayRules usHolidays;
    private final DayRules bondHolidays;
    private final DayRules ukHolidays;
    private final WeeklyBreaks breaks;
    private final long allWeekFromMillis;
    private final WeeklyBreaks allWeekBreaks;

    /** Caches the last span looked up. A span is immutable, so a data race only repeats a little work. */
    private Span span = new Span(0, 0, true);

    private record Span(long fromMillis, long endMillis, boolean open) {}

    private TradingCalendar(Parameters parameters) {
        isCme = CALENDAR.in(parameters).equals("cme");
        closedDays = CLOSED_DAYS.in(parameters);
        usHolidays = US_HOLIDAYS.in(parameters);
        bondHolidays = BOND_HOLIDAYS.in(parameters);
        ukHolidays = UK_HOLIDAYS.in(parameters);
        breaks = BREAKS.in(parameters);
        allWeekFromMillis = ALL_WEEK_FROM.in(parameters);
        allWeekBreaks = ALL_WEEK_BREAKS.in(parameters);
    }

    public static TradingCalendar of(Parameters marketParameters) {
        return new TradingCalendar(marketParameters);
    }

    /** 16:00 in London on the date: the instant at which CME's options expire and the yield curve is fixed. */
    public static long londonCloseMillis(LocalDate date) {
        return date.atTime(FOUR_PM).atZone(LONDON).toInstant().toEpochMilli();
    }

    public boolean isOpen(long timeMillis) {
        return spanAt(timeMillis).open();
    }

    /** A time after the given one, before which {@link #isOpen} does not change. */
    public long nextChangeMillis(long timeMillis) {
        return spanAt(timeMillis).endMillis();
    }

    public boolean isMonthly(long expiryMillis) {
        LocalDate date = dateOf(expiryMillis);
        YearMonth month = YearMonth.from(date);
        return date.equals(isCme ? cmeExpiryDate(month) : lastFriday(month));
    }

    /** The next weekday that is not a closed day, US holiday or bond holiday. Rates are published on such days. */
    public LocalDate nextCalculationDay(LocalDate after) {
        LocalDate date = after.plusDays(1);
        for (int i = 0; i < MAX_SEARCH_DAYS && !isCalculationDay(date); i++) {
            date = date.plusDays(1);
        }
        return date;
    }

    private boolean isCalculationDay(LocalDate date) {
        return !DayRules.isWeekend(date)
                && !usHolidays.contains(date)
                && !bondHolidays.contains(date)
                && !closedDays.contains(date);
    }

    /** The last Friday, or the last day before it on which London or the US works. */
    private LocalDate cmeExpiryDate(YearMonth month) {
        LocalDate date = lastFriday(month);
        while (date.getDayOfMonth() > 1
                && (DayRules.isWeekend(date) || (usHolidays.contains(date) && ukHolidays.contains(date)))) {
            date = date.minusDays(1);
        }
        return date;
    }

    private Span spanAt(long timeMillis) {
        Span known = span;
        if (timeMillis < known.fromMillis() || timeMillis >= known.endMillis()) {
            Span first = pieceAt(timeMillis);
            long endMillis = first.endMillis();
            while (endMillis - timeMillis < MAX_SEARCH_DAYS * Millis.DAY) {
                Span next = pieceAt(endMillis);
                if (next.open() != first.open()) {
                    break;
                }
                endMillis = next.endMillis();
            }
            known = new Span(timeMillis, isCme || !closedDays.isEmpty() ? endMillis : Long.MAX_VALUE, first.open());
            span = known;
        }
        return known;
    }

    /** The state at a time, up to the next moment at which any rule could change it. */
    private Span pieceAt(long timeMillis) {
        if (!isCme) {
            return new Span(
                    timeMillis, Millis.ceil(timeMillis + 1, Millis.DAY), !closedDays.contains(dateOf(timeMillis)));
        }
        Instant instant = Instant.ofEpochMilli(timeMillis);
        long offsetMillis = CHICAGO.getRules().getOffset(instant).getTotalSeconds() * Millis.SECOND;
        long localMillis = timeMillis + offsetMillis;
        boolean isAllWeek = timeMillis >= allWeekFromMillis;
        WeeklyBreaks weekly = isAllWeek ? allWeekBreaks : breaks;
        LocalDate tradeDate = dateOf(localMillis + TRADE_DATE_LEAD_MILLIS);
        boolean closed = weekly.isClosed(localMillis)
                || closedDays.contains(tradeDate)
                || (!isAllWeek && usHolidays.contains(tradeDate));
        long nextTradeDate = (tradeDate.toEpochDay() + 1) * Millis.DAY - TRADE_DATE_LEAD_MILLIS;
        long endMillis = Math.min(weekly.nextChangeMillis(localMillis), nextTradeDate) - offsetMillis;
        ZoneOffsetTransition clockChange = CHICAGO.getRules().nextTransition(instant);
        if (clockChange != null) {
            endMillis = Math.min(endMillis, clockChange.toEpochSecond() * Millis.SECOND);
        }
        return new Span(timeMillis, isAllWeek ? endMillis : Math.min(endMillis, allWeekFromMillis), !closed);
    }

    private static LocalDate lastFriday(YearMonth month) {
        return month.atEndOfMonth().with(TemporalAdjusters.previousOrSame(DayOfWeek.FRIDAY));
    }

    private static LocalDate dateOf(long millis) {
        return LocalDate.ofEpochDay(Math.floorDiv(millis, Millis.DAY));
    }

    private static Parameter<DayRules> days(String name, String defaultText) {
        return new Parameter<>(name, market -> defaultText, DayRules::parse);
    }

    private static long readChicagoTime(String text) {
        try {
            return switch (text) {
                case "always" -> Long.MIN_VALUE;
                case "never" -> Long.MAX_VALUE;
                default -> LocalDateTime.parse(text).atZone(CHICAGO).toInstant().toEpochMilli();
            };
        } catch (DateTimeException | ArithmeticException e) {
            throw new BadInputException("must be always, never or a time in Chicago such as 2026-05-29T16:00, not '"
                    + Spelling.shorten(text) + "'");
        }
    }
}
