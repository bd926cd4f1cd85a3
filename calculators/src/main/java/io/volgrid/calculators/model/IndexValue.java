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
 * @param timeMillis the cut, or the first cut of a run
 * @param untilMillis the last cut of a run; otherwise equal to {@code timeMillis}
 * @param intervalMillis the time between this index's cuts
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
    /** Whether a value has a number, and whether the number is new. */
    public enum Status {
        /** The number was calculated at this cut. */
        CALCULATED,
        /** The number repeats a recent calculated one, and the value's reason says why. */
        REPUBLISHED,
        /** There is no number, and the value's reason says why. */
        UNAVAILABLE;

        /** {@return the name in lower case, as users see it} */
        public String code() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** {@return the unrounded number in index points (60 is 60% volatility), or null when unavailable} */
    public @Nullable Double raw() {
        return reading.raw();
    }

    /** {@return the number as published: {@link #raw} rounded half up to two decimals, or null when unavailable} */
    public @Nullable BigDecimal rounded() {
        Double raw = raw();
        return raw == null ? null : BigDecimal.valueOf(raw).setScale(2, RoundingMode.HALF_UP);
    }

    /** {@return the reasons to doubt the number} A republished value repeats those of the value that it copies. */
    public List<Warning> warnings() {
        return reading.warnings();
    }

    /** {@return a copy with other warnings} With none, it equals the same value stored without warnings. */
    public IndexValue withWarnings(List<Warning> others) {
        Reading warned = reading.withWarnings(others);
        return new IndexValue(index, timeMillis, untilMillis, intervalMillis, status, reason, calculatedMillis, warned);
    }

    /** {@return one value for each cut that this value covers, in time order} */
    public Stream<IndexValue> eachCut() {
        return LongStream.iterate(timeMillis, cut -> cut <= untilMillis, cut -> cut + intervalMillis)
                .mapToObj(this::at);
    }

    /** {@return the value at one of the cuts that this value covers} The argument is not checked. */
    public IndexValue at(long cutMillis) {
        return timeMillis == untilMillis
                ? this
                : new IndexValue(index, cutMillis, cutMillis, intervalMillis, status, reason, cutMillis, reading);
    }

    /** {@return a copy under another index id} */
    public IndexValue named(String otherIndex) {
        return new IndexValue(
                otherIndex, timeMillis, untilMillis, intervalMillis, status, reason, calculatedMillis, reading);
    }
}
