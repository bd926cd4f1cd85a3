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
 * The few {@code rates} ticks that can still decide a market's yield curve, oldest first.
 *
 * <p>SOFR and the Treasury yields are followed apart. Each is fixed daily at 16:00 London from its latest tick, and
 * stands until the second calculation day's fixing after that. While none stands, the first tick heard applies at once.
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
        keepDeciding(all, CurveHistory::hasSofr, kept);
        keepDeciding(all, CurveHistory::hasTreasury, kept);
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
    private static void keepDeciding(List<Tick.Rates> all, Predicate<Tick.Rates> hasPart, Set<Integer> kept) {
        List<Integer> places = IntStream.range(0, all.size())
                .filter(place -> hasPart.test(all.get(place)))
                .boxed()
                .toList();
        if (places.isEmpty()) {
            return;
        }
        int last = places.size() - 1;
        LocalDate latestFixing = fixingDay(all.get(places.get(last)));
        int first = last;
        while (first > 0 && fixingDay(all.get(places.get(first - 1))).equals(latestFixing)) {
            first--;
        }
        kept.addAll(List.of(places.get(Math.max(0, first - 1)), places.get(first), places.get(last)));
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
