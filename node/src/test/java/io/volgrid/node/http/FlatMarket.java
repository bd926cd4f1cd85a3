package io.volgrid.node.http;

import io.volgrid.calculators.model.Millis;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAdjusters;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.math3.special.Erf;

/** Tick lines of a market priced by Black's formula at one volatility, which a log-contract index must reproduce. */
final class FlatMarket {
    static final long START = Instant.parse("2023-04-12T17:00:00Z").toEpochMilli();
    static final int SPOT = 30_000;

    /** A put of the later expiry of the 30-day indices at {@link #START}. */
    static final String STUB_PUT = "BTC-26MAY23-24000-P";

    private static final DateTimeFormatter EXPIRY = DateTimeFormatter.ofPattern("dMMMyy", Locale.ENGLISH);

    private FlatMarket() {}

    /** Every option's quote, 1% either side of its price. */
    static String snapshot(long timeMillis, double volatility) {
        StringBuilder lines = new StringBuilder(spot(timeMillis, SPOT));
        for (LocalDate expiry : expiries(timeMillis)) {
            long expiryMillis = expiry.toEpochDay() * Millis.DAY + 8 * Millis.HOUR;
            double deviation = volatility * Math.sqrt(Millis.years(expiryMillis - timeMillis));
            lines.append(line("forward", timeMillis, "\"expiry\":" + expiryMillis + ",\"price\":" + SPOT));
            for (int strike = 12_000; strike <= 72_000; strike += 1_000) {
                String name = "BTC-" + EXPIRY.format(expiry).toUpperCase(Locale.ROOT) + "-" + strike;
                lines.append(quote(timeMillis, name + "-C", coinPrice(1, strike, deviation)));
                lines.append(quote(timeMillis, name + "-P", coinPrice(-1, strike, deviation)));
            }
        }
        return lines.toString();
    }

    /** A snapshot at 60% in which each expiry's 24,000 put has an ask far above its value. */
    static String withStubAsks(long timeMillis) {
        return snapshot(timeMillis, 0.6).replaceAll("(-24000-P.*\"ask\":)[^}]+", "$1" + 0.5);
    }

    static String spot(long timeMillis, double price) {
        return line("spot", timeMillis, "\"asset\":\"btc\",\"price\":" + price);
    }

    static String clock(long timeMillis) {
        return "{\"type\":\"clock\",\"time\":" + timeMillis + "}\n";
    }

    /** The next Friday, and the last Fridays of this month and the next two. */
    private static Set<LocalDate> expiries(long timeMillis) {
        LocalDate today = LocalDate.ofEpochDay(timeMillis / Millis.DAY);
        Set<LocalDate> fridays = new TreeSet<>(Set.of(today.with(TemporalAdjusters.next(DayOfWeek.FRIDAY))));
        for (int month = 0; month < 3; month++) {
            fridays.add(YearMonth.from(today)
                    .plusMonths(month)
                    .atEndOfMonth()
                    .with(TemporalAdjusters.previousOrSame(DayOfWeek.FRIDAY)));
        }
        fridays.removeIf(friday -> !friday.isAfter(today));
        return fridays;
    }

    private static double coinPrice(int sign, double strike, double deviation) {
        double d1 = Math.log(SPOT / strike) / deviation + deviation / 2;
        return sign * (normal(sign * d1) - strike / SPOT * normal(sign * (d1 - deviation)));
    }

    private static double normal(double x) {
        return Erf.erfc(-x / Math.sqrt(2)) / 2;
    }

    private static String quote(long timeMillis, String name, double price) {
        return price < 1e-7
                ? ""
                : line(
                        "quote",
                        timeMillis,
                        "\"instrument\":\"" + name + "\",\"bid\":" + 0.99 * price + ",\"ask\":" + 1.01 * price);
    }

    private static String line(String type, long timeMillis, String fields) {
        return "{\"type\":\"" + type + "\",\"time\":" + timeMillis + "," + fields + "}\n";
    }
}
