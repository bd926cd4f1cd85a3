package io.volgrid.calculators.model;

import java.time.Instant;

/** Durations in milliseconds, and the grid of cuts. A year is 365 days. */
public final class Millis {
    public static final long SECOND = 1_000;
    public static final long MINUTE = 60 * SECOND;
    public static final long HOUR = 60 * MINUTE;
    public static final long DAY = 24 * HOUR;
    public static final long YEAR = 365 * DAY;

    /** Earlier than any real time, and still safe to subtract from one. */
    public static final long NEVER = Long.MIN_VALUE / 4;

    private Millis() {}

    public static double years(long millis) {
        return (double) millis / YEAR;
    }

    /** The last multiple of the interval at or before the time. */
    public static long floor(long timeMillis, long intervalMillis) {
        return timeMillis - Math.floorMod(timeMillis, intervalMillis);
    }

    /** The first multiple of the interval at or after the time. */
    public static long ceil(long timeMillis, long intervalMillis) {
        return floor(timeMillis + intervalMillis - 1, intervalMillis);
    }

    /** ISO 8601 in UTC, with milliseconds only when they are not zero. */
    public static String iso(long timeMillis) {
        return Instant.ofEpochMilli(timeMillis).toString();
    }
}
