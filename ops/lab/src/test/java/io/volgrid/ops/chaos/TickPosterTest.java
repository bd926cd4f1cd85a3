package io.volgrid.ops.chaos;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.TemporalAdjusters;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The fault test starts its markets at the current time, so their chains must support all five indices on any date. */
class TickPosterTest {
    private static final long EXPIRY_HOUR_MILLIS = 8 * Millis.HOUR;

    /** Each run lasts 600 ms. Starting this long before a boundary gives it a cut on each side. */
    private static final long LEAD_MILLIS = 300;

    @Test
    void allIndicesAreCalculatedAtRandomTimes() {
        assertAllCalculated(new Random(1).longs(100, midnight("2026-01-01"), midnight("2079-01-01")));
    }

    @Test
    void allIndicesAreCalculatedAroundMonthlyExpiriesAndMonthEnds() {
        LongStream.Builder times = LongStream.builder();
        for (int month = 0; month < 14; month++) {
            LocalDate first = LocalDate.of(2027, 1, 1).plusMonths(month);
            long expiry = midnight(first.with(TemporalAdjusters.lastInMonth(DayOfWeek.FRIDAY))) + EXPIRY_HOUR_MILLIS;
            // BVX rolls three days before a monthly expiry, and at 30 days the expiry crosses the tenor.
            times.add(expiry).add(expiry - 3 * Millis.DAY).add(expiry - 30 * Millis.DAY);
            times.add(midnight(first.plusMonths(1)));
        }
        assertAllCalculated(times.build());
    }

    @Test
    void allIndicesAreCalculatedInEachHourAroundAFridayExpiry() {
        // A weekly expiry, and a quarterly one that falls on Christmas Day.
        assertAllCalculated(Stream.of("2026-12-18", "2026-12-25")
                .flatMapToLong(
                        friday -> LongStream.rangeClosed(0, 24).map(hour -> midnight(friday) + hour * Millis.HOUR)));
    }

    @Test
    void allIndicesAreCalculatedOnHolidays() {
        // New Year's Day, Good Friday, the observed Independence Day, Thanksgiving, the observed Christmas Day.
        assertAllCalculated(Stream.of("2027-01-01", "2027-03-26", "2027-07-05", "2027-11-25", "2027-12-24")
                .flatMapToLong(day -> LongStream.of(0, 8, 16, 24).map(hour -> midnight(day) + hour * Millis.HOUR)));
    }

    @Test
    void aChainWithTooFewStrikesIsDetected() {
        SimSpec spec = TickPoster.spec(MarketId.parse("simwall-btc"), 1, midnight("2026-12-21"), 50);

        assertNotEquals(List.of(), notCalculated(spec.withOptions(120)));
    }

    private static void assertAllCalculated(LongStream times) {
        times.forEach(timeMillis -> {
            for (String market : List.of("simwall-btc", "simwall-eth")) {
                SimSpec spec = TickPoster.spec(MarketId.parse(market), timeMillis, timeMillis - LEAD_MILLIS, 50);
                assertEquals(List.of(), notCalculated(spec), market + " at " + Millis.iso(timeMillis));
            }
        });
    }

    private static List<IndexValue> notCalculated(SimSpec spec) {
        Simulator simulator = new Simulator(spec);
        MarketEngine engine = new MarketEngine(
                spec.market(), MarketRules.defaults(spec.market(), ChaosRun.INTERVAL_MILLIS), spec.startMillis());
        List<IndexValue> values = new ArrayList<>();
        while (simulator.timeMillis() < spec.startMillis() + 2 * LEAD_MILLIS) {
            simulator.step(tick -> engine.advance(tick, values::add));
        }
        assertEquals(5, values.stream().map(IndexValue::index).distinct().count());
        return values.stream()
                .filter(value -> value.status() != IndexValue.Status.CALCULATED)
                .toList();
    }

    private static long midnight(String date) {
        return midnight(LocalDate.parse(date));
    }

    private static long midnight(LocalDate date) {
        return date.toEpochDay() * Millis.DAY;
    }
}
