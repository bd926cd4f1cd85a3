package io.volgrid.calculators.rates;

import io.volgrid.calculators.calendar.TradingCalendar;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.LongToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The few {@code rates} ticks that can still determine a market's yield curve, oldest first.
 *
 * <p>SOFR and the Treasury yields are tracked separately. Each is fixed daily at 16:00 London from its latest tick, and
 * stays valid until the fixing time two calculation days later. While no fixing is valid, a new tick applies at once.
 */
public record CurveHistory(List<Tick.Rates> ticks) {
    public static final CurveHistory EMPTY = new CurveHistory(List.of());

    public CurveHistory {
        ticks = List.copyOf(ticks);
    }

    public CurveHistory with(Tick.Rates tick) {
        List<Tick.Rates> all = new ArrayList<>(ticks);
        all.add(tick);
        all.sort(Comparator.comparingLong(Tick.Rates::timeMillis));
        SortedSet<Integer> kept = new TreeSet<>();
        keepRelevant(all, CurveHistory::hasSofr, kept);
        keepRelevant(all, CurveHistory::hasTreasury, kept);
        return new CurveHistory(kept.stream().map(all::get).toList());
    }

    /** The continuously compounded rate for each time to expiry in milliseconds, or null with no fresh curve. */
    public @Nullable LongToDoubleFunction curveAt(long cutMillis, TradingCalendar calendar) {
        Tick.Rates sofr = inForce(CurveHistory::hasSofr, cutMillis, calendar);
        Tick.Rates treasury = inForce(CurveHistory::hasTreasury, cutMillis, calendar);
        if (sofr == null && treasury == null) {
            return null;
        }
        return new YieldCurve(
                sofr == null ? null : sofr.sofrPercent(),
                treasury == null ? Collections.emptySortedMap() : treasury.treasuryPercent());
    }

    private Tick.@Nullable Rates inForce(Predicate<Tick.Rates> hasPart, long cutMillis, TradingCalendar calendar) {
        Tick.Rates fixed = null;
        Tick.Rates firstUnfixed = null;
        for (Tick.Rates tick : ticks) {
            if (!hasPart.test(tick) || tick.timeMillis() > cutMillis) {
                continue;
            }
            if (TradingCalendar.londonCloseMillis(fixingDay(tick)) <= cutMillis) {
                fixed = tick;
            } else if (firstUnfixed == null) {
                firstUnfixed = tick;
            }
        }
        if (fixed == null) {
            return firstUnfixed;
        }
        LocalDate lastDay = calendar.nextCalculationDay(calendar.nextCalculationDay(fixingDay(fixed)));
        return cutMillis <= TradingCalendar.londonCloseMillis(lastDay) ? fixed : firstUnfixed;
    }

    /** Keeps the first and last tick for the latest fixing, and the last one before them: three at most. */
    private static void keepRelevant(List<Tick.Rates> all, Predicate<Tick.Rates> hasPart, Set<Integer> kept) {
        List<Integer> positions = IntStream.range(0, all.size())
                .filter(position -> hasPart.test(all.get(position)))
                .boxed()
                .toList();
        if (positions.isEmpty()) {
            return;
        }
        int last = positions.size() - 1;
        LocalDate latestFixing = fixingDay(all.get(positions.get(last)));
        int first = last;
        while (first > 0 && fixingDay(all.get(positions.get(first - 1))).equals(latestFixing)) {
            first--;
        }
        kept.addAll(List.of(positions.get(Math.max(0, first - 1)), positions.get(first), positions.get(last)));
    }

    /** The day of the first fixing at or after the tick. */
    private static LocalDate fixingDay(Tick.Rates tick) {
        LocalDate date = LocalDate.ofEpochDay(Math.floorDiv(tick.timeMillis(), Millis.DAY));
        return tick.timeMillis() <= TradingCalendar.londonCloseMillis(date) ? date : date.plusDays(1);
    }

    private static boolean hasSofr(Tick.Rates tick) {
        return tick.sofrPercent() != null;
    }

    private static boolean hasTreasury(Tick.Rates tick) {
        return !tick.treasuryPercent().isEmpty();
    }
}
