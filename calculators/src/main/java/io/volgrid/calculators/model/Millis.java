package io.volgrid.calculators.model;

import java.time.Instant;

/** Durations in milliseconds, and the grid of cuts. */
public final class Millis {
    /** One second. */
    public static final long SECOND = 1_000;

    /** One minute. */
    public static final long MINUTE = 60 * SECOND;

    /** One hour. */
    public static final long HOUR = 60 * MINUTE;

    /** 24 hours. */
    public static final long DAY = 24 * HOUR;

    /** 365 days. */
    public static final long YEAR = 365 * DAY;

    /** A time earlier than any real one. Subtracting it from a real time does not overflow. */
    public static final long NEVER = Long.MIN_VALUE / 4;

    private Millis() {}

    /** {@return the duration in years of 365 days} */
    public static double years(long millis) {
        return (double) millis / YEAR;
    }

    /** {@return the last multiple of a positive interval at or before the time} */
    public static long floor(long timeMillis, long intervalMillis) {
        return timeMillis - Math.floorMod(timeMillis, intervalMillis);
    }

    /** {@return the first multiple of a positive interval at or after the time} */
    public static long ceil(long timeMillis, long intervalMillis) {
        return floor(timeMillis + intervalMillis - 1, intervalMillis);
    }

    /** {@return the time as ISO 8601 in UTC, with milliseconds only when they are not zero} */
    public static String iso(long timeMillis) {
        return Instant.ofEpochMilli(timeMillis).toString();
    }
}
