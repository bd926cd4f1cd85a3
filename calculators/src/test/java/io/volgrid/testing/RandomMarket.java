package io.volgrid.testing;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;

/**
 * A small random market with every kind of tick, for comparing two ways of calculating. Its prices are only plausible
 * enough for each method to give values. Instruments are listed late, redefined and expire, and the feed fails.
 */
public final class RandomMarket {
    private static final double SPOT = 100;
    private static final int STRIKES = 9;

    private final SplittableRandom random;
    private final String asset;
    private final List<Instrument> instruments = new ArrayList<>();
    private final Set<String> defined = new HashSet<>();
    private final Instrument.Currency currency;

    /** The first expiry comes {@code firstExpiryMillis} after the start, so that a test can pass it. */
    public RandomMarket(long seed, String asset, long startMillis, long firstExpiryMillis) {
        this.asset = asset;
        random = new SplittableRandom(seed);
        currency = random.nextBoolean() ? Instrument.Currency.COIN : Instrument.Currency.USD;
        long[] aheadMillis = {firstExpiryMillis, 4 * Millis.DAY, 20 * Millis.DAY, 50 * Millis.DAY};
        for (int e = 0; e < aheadMillis.length; e++) {
            long expiry = startMillis + aheadMillis[e];
            String future = e % 2 == 0 ? "F" + e : null;
            if (future != null) {
                instruments.add(new Instrument(
                        future, asset, Instrument.Kind.FUTURE, expiry, 0, Instrument.Currency.USD, null, null));
            }
            for (int k = 0; k < STRIKES; k++) {
                double strike = SPOT + (k - STRIKES / 2) * (e + 1);
                for (Instrument.Kind kind : List.of(Instrument.Kind.CALL, Instrument.Kind.PUT)) {
                    instruments.add(new Instrument(
                            "O" + e + "/" + strike + " " + kind,
                            asset,
                            kind,
                            expiry,
                            strike,
                            currency,
                            future,
                            e >= 2));
                }
            }
        }
    }

    /** Spot, rates and most books. */
    public List<Tick> opening(long timeMillis) {
        List<Tick> ticks = new ArrayList<>();
        ticks.add(new Tick.Spot(timeMillis, asset, SPOT));
        ticks.add(new Tick.Rates(timeMillis, 4.3, new TreeMap<>(Map.of("1M", 4.2, "3M", 4.1))));
        for (Instrument instrument : instruments) {
            if (random.nextInt(20) > 0) {
                define(instrument, timeMillis, ticks);
                ticks.add(quote(instrument, timeMillis));
            }
        }
        return ticks;
    }

    /** One random event. Any definition that it needs is dated {@code definedMillis}. */
    public List<Tick> next(long timeMillis, long definedMillis) {
        List<Tick> ticks = new ArrayList<>();
        Instrument chosen = instruments.get(random.nextInt(instruments.size()));
        define(chosen, definedMillis, ticks);
        int roll = random.nextInt(1000);
        if (roll < 600) {
            ticks.add(quote(chosen, timeMillis));
        } else if (roll < 750) {
            double price = fair(chosen, timeMillis);
            Levels bids = Levels.of(price * 0.999, random.nextInt(3), price * 0.99, 2.5);
            Levels asks = random.nextInt(10) == 0 ? Levels.EMPTY : Levels.of(price * 1.001, 1.5, price * 1.02, 4);
            ticks.add(new Tick.Book(timeMillis, chosen.name(), new OrderBook(bids, asks)));
        } else if (roll < 830) {
            ticks.add(new Tick.Trade(
                    timeMillis,
                    chosen.name(),
                    fair(chosen, timeMillis),
                    1,
                    "t" + random.nextInt(3),
                    random.nextInt(5) == 0,
                    false));
        } else if (roll < 900) {
            ticks.add(new Tick.Last(timeMillis, chosen.name(), Math.ceil(fair(chosen, timeMillis) * 200) / 200));
        } else if (roll < 940) {
            ticks.add(new Tick.Spot(timeMillis, asset, SPOT + random.nextDouble()));
        } else if (roll < 980) {
            ticks.add(new Tick.Forward(timeMillis, asset, chosen.expiryMillis(), SPOT + random.nextDouble()));
        } else if (roll < 984) {
            ticks.add(new Tick.Member(timeMillis, "other-dvix-7d", 50 + random.nextDouble(), 1e9, null));
        } else if (roll < 990) {
            ticks.add(new Tick.Supply(timeMillis, asset, 1000 + random.nextInt(10)));
        } else if (roll < 997) {
            long otherExpiry =
                    instruments.get(random.nextInt(instruments.size())).expiryMillis();
            ticks.add(new Tick.Definition(
                    timeMillis,
                    new Instrument(
                            chosen.name(),
                            asset,
                            chosen.kind(),
                            otherExpiry,
                            chosen.strike(),
                            chosen.quotedIn(),
                            chosen.underlying(),
                            null)));
        } else {
            ticks.add(new Tick.Feed(timeMillis, Tick.Feed.State.DOWN));
            ticks.add(new Tick.Feed(timeMillis, Tick.Feed.State.LIVE));
            ticks.addAll(opening(timeMillis));
        }
        return ticks;
    }

    private void define(Instrument instrument, long timeMillis, List<Tick> ticks) {
        if (defined.add(instrument.name())) {
            ticks.add(new Tick.Definition(timeMillis, instrument));
        }
    }

    private Tick quote(Instrument instrument, long timeMillis) {
        double price = fair(instrument, timeMillis);
        return new Tick.Quote(timeMillis, instrument.name(), price * 0.998, 3, price * 1.002, 2);
    }

    private double fair(Instrument instrument, long timeMillis) {
        if (instrument.kind() == Instrument.Kind.FUTURE) {
            return SPOT + random.nextDouble(0.2);
        }
        double width =
                SPOT * 0.4 * Math.sqrt(Millis.years(Math.max(Millis.HOUR, instrument.expiryMillis() - timeMillis)));
        double inTheMoney =
                instrument.kind() == Instrument.Kind.CALL ? SPOT - instrument.strike() : instrument.strike() - SPOT;
        double usd = width * Math.log1p(Math.exp(inTheMoney / width)) * random.nextDouble(0.98, 1.02) + 1e-3;
        return currency == Instrument.Currency.COIN ? usd / SPOT : usd;
    }
}
