package io.volgrid.calculators.state;

import io.volgrid.calculators.state.MarketSnapshot.LastOptionTick;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;

/** The time of each expiry's last option tick and the spot price then, which show whether its books are frozen. */
final class OptionActivity {
    private final NavigableMap<Long, LastOptionTick> lastTicks;

    OptionActivity(SortedMap<Long, LastOptionTick> from) {
        lastTicks = new TreeMap<>(from);
    }

    SortedMap<Long, LastOptionTick> snapshot() {
        return new TreeMap<>(lastTicks);
    }

    /** {@code spot} is the latest spot tick's price, or 0 if there has been none. */
    void optionTicked(Long expiryMillis, long timeMillis, double spot) {
        LastOptionTick last = lastTicks.get(expiryMillis);
        if (last == null || timeMillis > last.timeMillis()) {
            lastTicks.put(expiryMillis, new LastOptionTick(timeMillis, spot));
        }
    }

    /** A snapshot's spot tick may follow its quotes in the log, and is still the spot price at their time. */
    void spotTicked(long timeMillis, double spot) {
        lastTicks.replaceAll(
                (expiry, last) -> timeMillis <= last.timeMillis() ? new LastOptionTick(last.timeMillis(), spot) : last);
    }

    boolean isFrozen(long expiryMillis, long cutMillis, double spot, MarketRules rules) {
        LastOptionTick last = lastTicks.get(expiryMillis);
        return last != null
                && last.spot() > 0
                && rules.frozenMove.isPresent()
                && cutMillis - last.timeMillis() > rules.silenceMillis
                && Math.abs(spot - last.spot()) > rules.frozenMove.getAsDouble() * last.spot();
    }

    void expire(long cutMillis) {
        lastTicks.headMap(cutMillis, true).clear();
    }

    void clear() {
        lastTicks.clear();
    }
}
