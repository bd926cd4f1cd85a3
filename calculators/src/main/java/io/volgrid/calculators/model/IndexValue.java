package io.volgrid.calculators.model;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an index published for one cut, or for a run of unavailable cuts.
 *
 * @param untilMillis the last cut of a run; otherwise equal to {@code timeMillis}
 * @param intervalMillis the distance between this index's cuts
 * @param reason why nothing new was calculated; null for a calculated value
 * @param calculatedMillis the cut at which the reading was made: earlier than the time only when republished
 */
public record IndexValue(
        String index,
        long timeMillis,
        long untilMillis,
        long intervalMillis,
        Status status,
        @Nullable Reason reason,
        long calculatedMillis,
        Reading reading) {
    public enum Status {
        CALCULATED,
        REPUBLISHED,
        UNAVAILABLE;

        /** The name that users see. */
        public String code() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The unrounded value, or null when unavailable. */
    public @Nullable Double raw() {
        return reading.raw();
    }

    /** The value as published: the digits of {@link #raw} rounded half up to two decimals. */
    public @Nullable BigDecimal rounded() {
        Double raw = raw();
        return raw == null ? null : BigDecimal.valueOf(raw).setScale(2, RoundingMode.HALF_UP);
    }

    /** The reasons to doubt the value. A republished value repeats those of the cut at which it was calculated. */
    public List<Warning> warnings() {
        return reading.warnings();
    }

    /** The same value with other warnings. With none, it compares equal to one that was stored without them. */
    public IndexValue withWarnings(List<Warning> others) {
        return new IndexValue(
                index,
                timeMillis,
                untilMillis,
                intervalMillis,
                status,
                reason,
                calculatedMillis,
                reading.withWarnings(others));
    }

    /** One value for each cut that this one covers. */
    public Stream<IndexValue> eachCut() {
        return LongStream.iterate(timeMillis, cut -> cut <= untilMillis, cut -> cut + intervalMillis)
                .mapToObj(this::at);
    }

    /** The value at one of the cuts that this one covers. */
    public IndexValue at(long cutMillis) {
        return timeMillis == untilMillis
                ? this
                : new IndexValue(index, cutMillis, cutMillis, intervalMillis, status, reason, cutMillis, reading);
    }

    public IndexValue named(String otherIndex) {
        return new IndexValue(
                otherIndex, timeMillis, untilMillis, intervalMillis, status, reason, calculatedMillis, reading);
    }
}
