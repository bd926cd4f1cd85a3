package io.volgrid.calculators.state;

import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.rates.CurveHistory;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A market's reference data: spot, forwards, rates and supply. */
final class References {
    private final NavigableMap<Long, Double> forwards;
    private final NavigableMap<Long, Double> futureMids;
    private final NavigableMap<Long, Double> rates;
    private CurveHistory curves;
    private double spot;
    private double supplyCoins;

    References(MarketSnapshot.Reference from) {
        forwards = new TreeMap<>(from.forwards());
        futureMids = new TreeMap<>(from.futureMids());
        rates = new TreeMap<>(from.rates());
        curves = new CurveHistory(from.curves());
        spot = from.spot();
        supplyCoins = from.supplyCoins();
    }

    MarketSnapshot.Reference snapshot() {
        return new MarketSnapshot.Reference(
                spot,
                supplyCoins,
                new TreeMap<>(forwards),
                new TreeMap<>(futureMids),
                new TreeMap<>(rates),
                curves.ticks());
    }

    void apply(Tick tick) {
        if (tick instanceof Tick.Spot latest) {
            spot = latest.price();
        } else if (tick instanceof Tick.Forward forward) {
            forwards.put(forward.expiryMillis(), forward.price());
        } else if (tick instanceof Tick.Rate rate) {
            rates.put(rate.expiryMillis(), rate.rate());
        } else if (tick instanceof Tick.Supply supply) {
            supplyCoins = supply.coins();
        } else if (tick instanceof Tick.Rates curve) {
            curves = curves.with(curve);
        }
    }

    /** Records a future's mid, which is used as spot on a venue that sends neither spot nor forwards. */
    void observeFuture(long expiryMillis, Tick.OnInstrument tick) {
        double mid = 0;
        if (tick instanceof Tick.Book update) {
            mid = update.book().mid();
        } else if (tick instanceof Tick.Quote quote) {
            mid = quote.book().mid();
        }
        if (mid > 0) {
            futureMids.put(expiryMillis, mid);
        }
    }

    void expire(long cutMillis) {
        forwards.headMap(cutMillis, true).clear();
        futureMids.headMap(cutMillis, true).clear();
        rates.headMap(cutMillis, true).clear();
    }

    /** The latest spot tick's price, or 0 if there has been none. */
    double tickedSpot() {
        return spot;
    }

    double spot() {
        if (spot > 0) {
            return spot;
        }
        Map.Entry<Long, Double> earliest = (forwards.isEmpty() ? futureMids : forwards).firstEntry();
        return earliest == null ? 0 : earliest.getValue();
    }

    double forward(long expiryMillis) {
        return forwards.getOrDefault(expiryMillis, 0.0);
    }

    double supplyCoins(MarketRules rules) {
        return supplyCoins > 0 ? supplyCoins : rules.supplyCoins.orElse(0);
    }

    @Nullable
    LongToDoubleFunction curve(long cutMillis, MarketRules rules) {
        return curves.curveAt(cutMillis, rules.calendar);
    }

    /** The expiry's rate from the settings, or else from a tick, or null if the yield curve must give it. */
    @Nullable
    Double statedRate(long expiryMillis, MarketRules rules) {
        return rules.rate.isPresent() ? Double.valueOf(rules.rate.getAsDouble()) : rates.get(expiryMillis);
    }
}
