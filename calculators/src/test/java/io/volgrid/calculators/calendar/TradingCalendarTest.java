package io.volgrid.calculators.calendar;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.opengamma.strata.basics.ReferenceData;
import com.opengamma.strata.basics.date.HolidayCalendar;
import com.opengamma.strata.basics.date.HolidayCalendarIds;
import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.venue.Venues;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TradingCalendarTest {
    private static final TradingCalendar CME = ChainBuilder.cmeCalendar();

    private static long at(String iso) {
        return Instant.parse(iso).toEpochMilli();
    }

    private static Parameters parameters(String market, String... namesAndTexts) {
        return Parameter.complete(
                TradingCalendar.PARAMETERS, ChainBuilder.parameters(namesAndTexts), MarketId.parse(market));
    }

    /** The weekdays of 2019 to 2099 on which the default rules and Strata's calendar disagree. */
    private static List<String> differences(String parameter, HolidayCalendar strata) {
        DayRules ours = DayRules.parse(parameters("cme-btc").values().get(parameter));
        return LocalDate.of(2019, 1, 1)
                .datesUntil(LocalDate.of(2100, 1, 1))
                .filter(date -> !DayRules.isWeekend(date) && ours.contains(date) != strata.isHoliday(date))
                .map(LocalDate::toString)
                .toList();
    }

    @Test
    void holidaysAgreeWithStrata() {
        assertEquals(List.of(), differences("uk-holidays", HolidayCalendarIds.GBLO.resolve(ReferenceData.standard())));
        // The stock exchange closed for a day of mourning, which is not a yearly rule.
        assertEquals(
                List.of("2025-01-09"),
                differences("us-holidays", HolidayCalendarIds.NYSE.resolve(ReferenceData.standard())));
    }

    @ParameterizedTest
    @CsvSource({
        "2024-01, 2024-01-26T16:00:00Z", // winter
        "2024-06, 2024-06-28T15:00:00Z", // summer time
        "2024-03, 2024-03-28T16:00:00Z", // Good Friday closes both
        "2025-12, 2025-12-26T16:00:00Z", // Boxing Day closes only London
        "2026-12, 2026-12-24T16:00:00Z", // Christmas closes both
        "2025-10, 2025-10-31T16:00:00Z" // London has left summer time and Chicago has not
    })
    void monthlyExpiries(YearMonth month, String expiry) {
        List<Long> monthlies = month.atDay(1)
                .datesUntil(month.plusMonths(1).atDay(1))
                .map(Venues.named("cme")::expiryMillis)
                .filter(CME::isMonthly)
                .toList();

        assertEquals(List.of(at(expiry)), monthlies);
        assertTrue(CME.isMonthly(at(expiry)));
        assertFalse(CME.isMonthly(at(expiry) - 7 * Millis.DAY));
    }

    @ParameterizedTest
    @CsvSource({
        "2024-01-10T12:00:00Z, true, 2024-01-10T22:00:00Z",
        "2024-01-10T22:00:00Z, false, 2024-01-10T23:00:00Z",
        "2024-07-10T21:30:00Z, false, 2024-07-10T22:00:00Z",
        "2024-03-08T22:00:00Z, false, 2024-03-10T22:00:00Z", // a weekend in which the clocks change
        "2024-12-24T22:00:00Z, false, 2024-12-25T23:00:00Z", // a holiday's trade date
        "2026-05-29T21:00:00Z, false, 2026-05-29T21:02:00Z", // the first weekend of trading
        "2026-05-29T21:02:00Z, true, 2026-05-30T07:00:00Z",
        "2026-05-30T07:00:00Z, false, 2026-05-30T09:00:00Z",
        "2026-05-30T09:00:00Z, true, 2026-06-01T21:00:00Z"
    })
    void cmeHours(String time, boolean open, String nextChange) {
        assertEquals(open, CME.isOpen(at(time)));
        assertEquals(at(nextChange), CME.nextChangeMillis(at(time)));
        assertEquals(open, CME.isOpen(at(nextChange) - 1));
        assertEquals(!open, CME.isOpen(at(nextChange)));
    }

    @Test
    void otherVenuesCloseOnlyByASetting() {
        long saturday = at("2024-03-30T12:00:00Z");
        TradingCalendar continuous = TradingCalendar.of(parameters("deribit-btc"));
        assertTrue(continuous.isOpen(saturday));
        assertEquals(Long.MAX_VALUE, continuous.nextChangeMillis(saturday));
        assertTrue(continuous.isMonthly(at("2024-03-29T08:00:00Z")));

        assertFalse(TradingCalendar.of(parameters("sim-btc", "calendar", "cme")).isOpen(saturday));
        TradingCalendar closed = TradingCalendar.of(parameters("sim-btc", "closed-days", "2024-03-30"));
        assertFalse(closed.isOpen(saturday));
        assertEquals(at("2024-03-31T00:00:00Z"), closed.nextChangeMillis(saturday));
    }

    @ParameterizedTest
    @CsvSource({
        "us-holidays, 2024-02-30",
        "us-holidays, 5th mon jan",
        "uk-holidays, 13-01",
        "closed-days, last xyz may",
        "cme-breaks, Mon 16:00-16:00",
        "cme-breaks, Mon 25:00-26:00",
        "cme-all-week-from, soon"
    })
    void theErrorForABadSettingNamesIt(String name, String text) {
        String message = assertThrows(BadInputException.class, () -> parameters("cme-btc", name, text))
                .getMessage();

        assertTrue(message.contains(name) && message.contains(text.toLowerCase(Locale.ROOT)), message);
    }
}
