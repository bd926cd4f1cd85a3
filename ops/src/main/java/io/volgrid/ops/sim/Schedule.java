package io.volgrid.ops.sim;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Instrument.Currency;
import io.volgrid.calculators.model.Instrument.Kind;
import io.volgrid.calculators.model.Millis;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAdjusters;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;

/** Which expiries a simulated venue lists, and the names of their instruments. */
final class Schedule {
    private static final int WEEKLIES = 5;
    private static final int MONTHLIES = 3;
    private static final long MAX_TENOR_MILLIS = 182 * Millis.DAY;
    private static final DateTimeFormatter DAY_MONTH_YEAR = DateTimeFormatter.ofPattern("dMMMyy", Locale.ENGLISH);

    private final String asset;
    private final boolean onFutures;

    Schedule(SimSpec spec) {
        asset = spec.market().asset();
        onFutures = spec.onFutures();
    }

    /**
     * Five Fridays, three month ends, and quarter ends until one is past 180 days. The next Tuesday is listed too,
     * so that a 7-day index still has a near term in the last hours of a Friday's options.
     */
    List<Long> expiries(long nowMillis) {
        TreeSet<Long> expiries = new TreeSet<>();
        LocalDate today = date(nowMillis);
        expiries.add(expiryMillis(next(DayOfWeek.TUESDAY, today, nowMillis)));
        LocalDate friday = next(DayOfWeek.FRIDAY, today, nowMillis);
        int monthlies = 0;
        for (int week = 0; expiries.last() - nowMillis < MAX_TENOR_MILLIS; week++) {
            LocalDate date = friday.plusWeeks(week);
            boolean monthly = isMonthly(date);
            if (week < WEEKLIES || (monthly && (monthlies < MONTHLIES || date.getMonthValue() % 3 == 0))) {
                expiries.add(expiryMillis(date));
            }
            monthlies += monthly ? 1 : 0;
        }
        return List.copyOf(expiries);
    }

    Instrument future(long expiryMillis) {
        return new Instrument(prefix(expiryMillis), asset, Kind.FUTURE, expiryMillis, 0, Currency.USD, null, null);
    }

    Instrument option(long expiryMillis, double strike, Kind kind) {
        String digits = BigDecimal.valueOf(strike).stripTrailingZeros().toPlainString();
        String letter = kind == Kind.CALL ? "C" : "P";
        String prefix = prefix(expiryMillis);
        if (onFutures) {
            return new Instrument(
                    prefix + " " + letter + digits,
                    asset,
                    kind,
                    expiryMillis,
                    strike,
                    Currency.USD,
                    prefix,
                    isMonthly(date(expiryMillis)));
        }
        String name = prefix + "-" + digits.replace('.', 'd') + "-" + letter;
        return new Instrument(name, asset, kind, expiryMillis, strike, Currency.COIN, null, null);
    }

    private String prefix(long expiryMillis) {
        LocalDate date = date(expiryMillis);
        return (asset + (onFutures ? " " + date : "-" + DAY_MONTH_YEAR.format(date))).toUpperCase(Locale.ROOT);
    }

    private LocalDate next(DayOfWeek day, LocalDate today, long nowMillis) {
        LocalDate date = today.with(TemporalAdjusters.nextOrSame(day));
        return expiryMillis(date) > nowMillis ? date : date.plusWeeks(1);
    }

    private long expiryMillis(LocalDate date) {
        return date.atTime(onFutures ? 16 : 8, 0)
                .atZone(onFutures ? ZoneId.of("Europe/London") : ZoneOffset.UTC)
                .toInstant()
                .toEpochMilli();
    }

    private static boolean isMonthly(LocalDate date) {
        return date.equals(date.with(TemporalAdjusters.lastInMonth(DayOfWeek.FRIDAY)));
    }

    private static LocalDate date(long timeMillis) {
        return LocalDate.ofEpochDay(Math.floorDiv(timeMillis, Millis.DAY));
    }
}
