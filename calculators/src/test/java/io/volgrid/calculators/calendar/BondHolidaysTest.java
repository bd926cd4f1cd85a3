package io.volgrid.calculators.calendar;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.opengamma.strata.basics.ReferenceData;
import com.opengamma.strata.basics.date.HolidayCalendar;
import com.opengamma.strata.basics.date.HolidayCalendarIds;
import io.volgrid.calculators.ChainBuilder;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;

class BondHolidaysTest {
    @Test
    void ratesArePublishedOnTheDaysOfStratasGovernmentSecuritiesCalendar() {
        HolidayCalendar strata = HolidayCalendarIds.USGS.resolve(ReferenceData.standard());
        TradingCalendar ours = ChainBuilder.cmeCalendar();

        // SOFR began in 2018.
        List<LocalDate> differences = LocalDate.of(2018, 1, 1)
                .datesUntil(LocalDate.of(2099, 12, 1))
                .filter(date -> !ours.nextCalculationDay(date).equals(strata.next(date))
                        || !BondHolidays.nextBusinessDay(date).equals(strata.next(date)))
                .toList();

        assertEquals(List.of(), differences);
    }

    @Test
    void cmeTradesOnColumbusDay() {
        long noon = Instant.parse("2025-10-13T17:00:00Z").toEpochMilli();

        assertTrue(ChainBuilder.cmeCalendar().isOpen(noon));
    }
}
