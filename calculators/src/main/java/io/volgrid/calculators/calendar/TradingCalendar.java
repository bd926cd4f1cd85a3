package io.volgrid.calculators.calendar;

import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.List;

/** When a venue trades, and which of its expiries are monthly ones. */
public final class TradingCalendar {
    /** The market parameters that define a calendar. */
    public static final List<Parameter<?>> PARAMETERS = List.of();

    private TradingCalendar() {}

    public static TradingCalendar of(Parameters marketParameters) {
        return new TradingCalendar();
    }

    public boolean isOpen(long timeMillis) {
        return true;
    }

    /** A time after the given one, before which {@link #isOpen} does not change. */
    public long nextChangeMillis(long timeMillis) {
        return Long.MAX_VALUE;
    }

    public boolean isMonthly(long expiryMillis) {
        LocalDate date = LocalDate.ofEpochDay(Math.floorDiv(expiryMillis, Millis.DAY));
        return date.getDayOfWeek() == DayOfWeek.FRIDAY && date.plusWeeks(1).getMonth() != date.getMonth();
    }
}
