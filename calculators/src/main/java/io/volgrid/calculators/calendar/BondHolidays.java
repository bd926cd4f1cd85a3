package io.volgrid.calculators.calendar;

import java.time.LocalDate;

/** The days on which the US government bond market is closed, so that neither SOFR nor a yield curve is published. */
public final class BondHolidays {
    /** The exchanges' ten holidays, Columbus Day, Veterans Day, and the day of mourning for President Bush. */
    static final String RULES =
            TradingCalendar.US_EXCHANGE_HOLIDAYS + ", 2nd mon oct, 11-11 sunday-to-monday, 2018-12-05";

    private static final DayRules DAYS = DayRules.parse(RULES);

    private BondHolidays() {}

    /** The next weekday on which the bond market is open. */
    public static LocalDate nextBusinessDay(LocalDate after) {
        LocalDate date = after.plusDays(1);
        while (DayRules.isWeekend(date) || DAYS.contains(date)) {
            date = date.plusDays(1);
        }
        return date;
    }
}
