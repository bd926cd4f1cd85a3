package io.volgrid.ops.sim;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * One simulated market. Each step returns the ticks of one instant, which all have the same time. The same spec and
 * the same calls give the same ticks. Not thread-safe.
 */
public final class Simulator {
    private static final long RELIST_MILLIS = Millis.HOUR;
    private static final List<String> TREASURY_TENORS = List.of("1M", "2M", "3M", "6M", "1Y", "2Y");

    private final SimSpec spec;
    private final String asset;
    private final Underlying underlying;
    private final Schedule schedule;
    private final MarketMaker maker;
    private final NavigableMap<Long, Expiry> expiries = new TreeMap<>();
    private final List<Option> options = new ArrayList<>();
    private int strikesPerExpiry;
    private long nowMillis;
    private long relistMillis = Millis.NEVER;
    private long nextDayMillis = Millis.NEVER;
    private int nextOption;

    /** Thousandths of a quote, carried over to the next step. */
    private long carriedMilliquotes;

    private record Option(Instrument instrument, Expiry expiry) {}

    private static final class Expiry {
        final long millis;
        final Strikes strikes;
        final Instrument future;
        MixtureSmile smile;
        double scale;

        Expiry(long millis, int strikeCount, Instrument future, MixtureSmile smile) {
            this.millis = millis;
            this.strikes = new Strikes(strikeCount);
            this.future = future;
            this.smile = smile;
        }
    }

    public Simulator(SimSpec spec) {
        this.spec = spec;
        asset = spec.market().asset();
        underlying = new Underlying(spec);
        schedule = new Schedule(spec);
        maker = new MarketMaker(spec);
        nowMillis = spec.startMillis();
    }

    /** The first call opens the market at its start, with every book. Each later call advances by the spec's step. */
    public List<Tick> step() {
        List<Tick> ticks = new ArrayList<>();
        step(ticks::add);
        return ticks;
    }

    /** As {@link #step()}, without collecting the ticks. */
    public void step(Consumer<Tick> out) {
        if (options.isEmpty()) {
            move(nowMillis, out);
            return;
        }
        move(nowMillis + spec.stepMillis(), out);
        carriedMilliquotes += spec.ticksPerSecond() * spec.stepMillis();
        long quotes = carriedMilliquotes / Millis.SECOND;
        carriedMilliquotes %= Millis.SECOND;
        // Cap the quotes of a long step: more would only requote the same options at the same time.
        for (long left = Math.min(quotes, Math.max(options.size(), spec.ticksPerSecond())); left > 0; left--) {
            nextOption = (nextOption + 1) % options.size();
            quote(options.get(nextOption), false, out);
        }
    }

    /** Jumps to a later time, and requotes every option that expires within the horizon after that time. */
    public List<Tick> jumpTo(long timeMillis, long horizonMillis) {
        if (timeMillis < nowMillis) {
            throw new IllegalArgumentException(Millis.iso(timeMillis) + " is past");
        }
        List<Tick> ticks = new ArrayList<>();
        boolean opening = options.isEmpty();
        move(timeMillis, ticks::add);
        for (Option option : options) {
            if (!opening && option.expiry().millis - nowMillis <= horizonMillis) {
                quote(option, false, ticks::add);
            }
        }
        return ticks;
    }

    /** The time of the last step. */
    public long timeMillis() {
        return nowMillis;
    }

    public double spot() {
        return underlying.spot();
    }

    /** The options now listed. */
    public List<Instrument> options() {
        return options.stream().map(Option::instrument).toList();
    }

    /**
     * The square root of the variance expected over the tenor, annualised and in percent: what VXBT estimates. A tenor
     * of 0 gives the instantaneous volatility of spot.
     */
    public double trueVolatility(long tenorMillis) {
        return 100 * StrictMath.sqrt(underlying.expectedVariance(tenorMillis));
    }

    /** The standard deviation of S/F at the tenor, annualised and in percent: what BitVol estimates. */
    public double trueSimpleVolatility(long tenorMillis) {
        return 100 * StrictMath.sqrt((underlying.smile(tenorMillis).moment(2) - 1) / Millis.years(tenorMillis));
    }

    /** The skewness of the price at the tenor. BitSkew estimates 100 minus ten times this. */
    public double trueSkewness(long tenorMillis) {
        MixtureSmile smile = underlying.smile(tenorMillis);
        return (smile.moment(3) - 3 * smile.moment(2) + 2) / StrictMath.pow(smile.moment(2) - 1, 1.5);
    }

    private void move(long timeMillis, Consumer<Tick> out) {
        if (timeMillis > nowMillis) {
            underlying.move(timeMillis - nowMillis);
            nowMillis = timeMillis;
        }
        if (nowMillis >= nextDayMillis) {
            nextDayMillis = Millis.floor(nowMillis, Millis.DAY) + Millis.DAY;
            out.accept(new Tick.Supply(nowMillis, asset, Asset.of(spec.market()).supplyCoins()));
            if (spec.onFutures()) {
                out.accept(rates());
            }
        }
        out.accept(new Tick.Spot(nowMillis, asset, rounded(underlying.spot())));
        boolean relist = nowMillis >= relistMillis;
        if (relist) {
            rollExpiries(out);
        }
        for (Expiry expiry : expiries.values()) {
            reprice(expiry, out);
            if (relist) {
                listStrikes(expiry, out);
            }
        }
    }

    /** Runs once an hour. Every expiry falls on a whole hour, so none is missed. */
    private void rollExpiries(Consumer<Tick> out) {
        relistMillis = Millis.floor(nowMillis, RELIST_MILLIS) + RELIST_MILLIS;
        expiries.headMap(nowMillis, true).clear();
        options.removeIf(option -> option.expiry().millis <= nowMillis);
        List<Long> due = schedule.expiries(nowMillis);
        int spare = 0;
        if (strikesPerExpiry == 0) {
            strikesPerExpiry = spec.options() / 2 / due.size();
            spare = spec.options() / 2 % due.size();
        }
        for (long millis : due) {
            if (!expiries.containsKey(millis)) {
                int strikes = strikesPerExpiry + (expiries.size() < spare ? 1 : 0);
                Instrument future = schedule.future(millis);
                expiries.put(millis, new Expiry(millis, strikes, future, underlying.smile(millis - nowMillis)));
                if (spec.onFutures()) {
                    out.accept(new Tick.Definition(nowMillis, future));
                }
            }
        }
    }

    private void reprice(Expiry expiry, Consumer<Tick> out) {
        expiry.smile = underlying.smile(expiry.millis - nowMillis);
        double forward = expiry.smile.forward;
        if (spec.onFutures()) {
            expiry.scale = underlying.spot() / forward;
            out.accept(maker.quoteFuture(nowMillis, expiry.future, forward));
        } else {
            expiry.scale = 1 / forward;
            out.accept(new Tick.Forward(nowMillis, asset, expiry.millis, rounded(forward)));
        }
    }

    private void listStrikes(Expiry expiry, Consumer<Tick> out) {
        for (double strike : expiry.strikes.extend(expiry.smile)) {
            for (Instrument.Kind kind : List.of(Instrument.Kind.CALL, Instrument.Kind.PUT)) {
                Option option = new Option(schedule.option(expiry.millis, strike, kind), expiry);
                options.add(option);
                if (spec.onFutures()) {
                    out.accept(new Tick.Definition(nowMillis, option.instrument()));
                }
                quote(option, true, out);
            }
        }
    }

    private void quote(Option option, boolean opening, Consumer<Tick> out) {
        maker.quote(nowMillis, option.instrument(), option.expiry().smile, option.expiry().scale, opening, out);
    }

    /** The constant rate, as an overnight rate on a 360-day year and as semi-annual yields. */
    private Tick rates() {
        SortedMap<String, Double> treasury = new TreeMap<>();
        double yieldPercent = Math.round(20_000 * StrictMath.expm1(Underlying.RATE / 2)) / 100.0;
        TREASURY_TENORS.forEach(tenor -> treasury.put(tenor, yieldPercent));
        return new Tick.Rates(nowMillis, Math.round(10_000 * Underlying.RATE * 360 / 365) / 100.0, treasury);
    }

    private static double rounded(double usd) {
        double perDollar = usd >= 100 ? 100 : 1e8;
        return Math.round(usd * perDollar) / perDollar;
    }
}
