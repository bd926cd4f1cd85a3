package io.volgrid.calculators.rates;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.calendar.TradingCalendar;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.LongToDoubleFunction;
import org.junit.jupiter.api.Test;

class CurveHistoryTest {
    private static final TradingCalendar CME = ChainBuilder.cmeCalendar();

    private static long at(String iso) {
        return Instant.parse(iso).toEpochMilli();
    }

    private static Tick.Rates sofr(String iso, double percent) {
        return new Tick.Rates(at(iso), percent, new TreeMap<>());
    }

    private static double sofrRate(double percent) {
        return Math.log(Math.pow(1 + percent / 100 / 360, 360)) * 365 / 360;
    }

    private static double treasuryRate(double percent) {
        return Math.log(Math.pow(1 + percent / 200, 2)) * 365 / 360;
    }

    private static double overnight(CurveHistory history, long cutMillis) {
        return history.curveAt(cutMillis, CME).applyAsDouble(Millis.DAY);
    }

    @Test
    void theCurveIsEquationFiveLinearInDaysAndFlatBeyondItsEnds() {
        long now = at("2024-01-10T10:00:00Z");
        LongToDoubleFunction curve = CurveHistory.EMPTY
                .with(sofr("2024-01-10T09:00:00Z", 5.3))
                .with(new Tick.Rates(now, null, new TreeMap<>(Map.of("1M", 5.5, "6M", 5.2, "1Y", 4.8))))
                .curveAt(now, CME);

        assertEquals(sofrRate(5.3), curve.applyAsDouble(Millis.HOUR), 1e-13);
        assertEquals(
                (sofrRate(5.3) + treasuryRate(5.5)) / 2,
                curve.applyAsDouble((Millis.DAY + Millis.YEAR / 12) / 2),
                1e-13);
        assertEquals((treasuryRate(5.2) + treasuryRate(4.8)) / 2, curve.applyAsDouble(Millis.YEAR * 3 / 4), 1e-13);
        assertEquals(treasuryRate(4.8), curve.applyAsDouble(5 * Millis.YEAR), 1e-13);
    }

    @Test
    void theFirstCurveAppliesAtOnceAndLaterOnesAtFourInLondon() {
        CurveHistory history = CurveHistory.EMPTY
                .with(sofr("2024-07-09T09:00:00Z", 1))
                .with(sofr("2024-07-09T10:00:00Z", 2))
                .with(sofr("2024-07-09T11:00:00Z", 3));
        long fixing = at("2024-07-09T15:00:00Z");
        assertEquals(sofrRate(1), overnight(history, fixing - 1), 1e-13);
        assertEquals(sofrRate(3), overnight(history, fixing), 1e-13);

        history = history.with(sofr("2024-07-09T15:00:00.001Z", 4));
        assertEquals(sofrRate(3), overnight(history, fixing + Millis.DAY - 1), 1e-13);
        assertEquals(sofrRate(4), overnight(history, fixing + Millis.DAY), 1e-13);
    }

    @Test
    void aCurveLastsTwoCalculationDaysAndItsSuccessorThenAppliesAtOnce() {
        // A Friday, before the weekend and Martin Luther King Day.
        CurveHistory history = CurveHistory.EMPTY.with(sofr("2024-01-12T13:00:00Z", 5));
        long wednesday = at("2024-01-17T16:00:00Z");

        assertNotNull(history.curveAt(wednesday, CME));
        assertNull(history.curveAt(wednesday + 1, CME));
        assertEquals(
                sofrRate(6), overnight(history.with(sofr("2024-01-17T17:00:00Z", 6)), wednesday + Millis.HOUR), 1e-13);
    }

    @Test
    void theHistoryStaysSmallAndGivesTheSameRatesAsTheWholeLog() {
        Random random = new Random(13);
        List<Tick.Rates> all = new ArrayList<>();
        CurveHistory history = CurveHistory.EMPTY;
        long now = at("2024-01-01T00:00:00Z");
        for (int i = 0; i < 300; i++) {
            boolean hasSofr = random.nextBoolean();
            Map<String, Double> treasury = !hasSofr || random.nextBoolean() ? Map.of("1M", i / 10.0) : Map.of();
            all.add(new Tick.Rates(now, hasSofr ? Double.valueOf(i / 20.0) : null, new TreeMap<>(treasury)));
            history = history.with(all.get(i));
            now += random.nextInt(random.nextInt(8) == 0 ? 120 : 8) * Millis.HOUR;

            assertTrue(history.ticks().size() <= 6);
            assertEquals(tenDayRate(new CurveHistory(all), now), tenDayRate(history, now));
        }
    }

    private static Optional<Double> tenDayRate(CurveHistory history, long cutMillis) {
        return Optional.ofNullable(history.curveAt(cutMillis, CME)).map(curve -> curve.applyAsDouble(10 * Millis.DAY));
    }
}
