package io.volgrid.calculators.rates;

import io.volgrid.calculators.calendar.TradingCalendar;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The few {@code rates} ticks that can still decide a market's yield curve, oldest first. */
public record CurveHistory(List<Tick.Rates> ticks) {
    public static final CurveHistory EMPTY = new CurveHistory(List.of());

    public CurveHistory with(Tick.Rates tick) {
        return new CurveHistory(List.of(tick));
    }

    /** The continuously compounded rate for each time to expiry in milliseconds, or null with no fresh curve. */
    public @Nullable LongToDoubleFunction curveAt(long cutMillis, TradingCalendar calendar) {
        return null;
    }
}
