package io.volgrid.calculators.derived;

import io.volgrid.calculators.calendar.TradingCalendar;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Instrument.Currency;
import io.volgrid.calculators.model.Instrument.Kind;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.calculators.state.MarketState;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Turns the books of a pool's members into its market's ticks: at each cut, the changes in the best bid and offer. For
 * each cut in time order, {@link #read} every member and pass the results to {@link #takeCut}.
 *
 * <p>Prices are pooled as forward values in USD: a coin price times its venue's forward, or a USD price plus its
 * interest. The pool's forward and spot are the means of its members'.
 */
public final class PoolTicks {
    private static final Best NONE = new Best(0, 0);
    private static final long FUTURE_CARRY_MILLIS = 10 * Millis.SECOND;

    private final Pool pool;
    private final SortedMap<Option, Best> sent = new TreeMap<>();
    private final SortedMap<Long, Double> sentForwards = new TreeMap<>();
    private boolean isLive = true;

    /** An immutable copy of one member's quotes at a cut. */
    public static final class Books {
        /** The books of a member that is silent, closed, down or late. */
        public static final Books ABSENT = new Books(0);

        private final double spot;
        private final SortedMap<Long, Double> forwards = new TreeMap<>();
        private final Map<Option, Best> quotes = new LinkedHashMap<>();

        private Books(double spot) {
            this.spot = spot;
        }
    }

    private record Option(long expiryMillis, double strike, Kind kind) implements Comparable<Option> {
        private static final Comparator<Option> ORDER = Comparator.comparingLong(Option::expiryMillis)
                .thenComparingDouble(Option::strike)
                .thenComparing(Option::kind);

        @Override
        public int compareTo(Option other) {
            return ORDER.compare(this, other);
        }
    }

    /** A price of 0 is an empty side. */
    private record Best(double bid, double ask) {
        Best with(Best other) {
            boolean bothOffer = ask > 0 && other.ask > 0;
            return new Best(Math.max(bid, other.bid), bothOffer ? Math.min(ask, other.ask) : Math.max(ask, other.ask));
        }
    }

    /** Starts a pool that has sent no ticks yet. */
    public PoolTicks(Pool pool) {
        this.pool = pool;
    }

    /** Resumes from the state of the pool's own market at its last cut. Call it before the first {@link #takeCut}. */
    public void resumeFrom(MarketEngine own) {
        isLive = own.market().feed() == Tick.Feed.State.LIVE;
        for (Chain chain : own.chains()) {
            sentForwards.put(chain.expiryMillis(), chain.context().venueForward());
            addQuotes(chain, 1, sent);
        }
    }

    /** {@return a member's quotes, without its frozen expiries} Call it right after the member closes the cut. */
    public Books read(MarketEngine member, long cutMillis) {
        MarketState market = member.market();
        Parameters parameters = market.settings().parameters();
        long silenceMillis = Math.max(MarketRules.SILENCE.in(parameters), pool.intervalMillis());
        if (market.feed() != Tick.Feed.State.LIVE
                || cutMillis - market.lastDataMillis() > silenceMillis
                || !TradingCalendar.of(parameters).isOpen(cutMillis)) {
            return Books.ABSENT;
        }
        Books books = new Books(market.spot());
        for (Chain chain : member.chains()) {
            Forward forward = Forward.of(chain, OrderBook::mid, FUTURE_CARRY_MILLIS, () -> PricedChain.ofMids(chain));
            if (forward.reason() == null
                    && chain.expiryMillis() > cutMillis
                    && !chain.context().frozen()) {
                books.forwards.put(chain.expiryMillis(), forward.price());
                addQuotes(chain, forward.forwardValuePerUnit(chain), books.quotes);
            }
        }
        return books;
    }

    /** {@return the cut's ticks, ending with its clock tick} Give the books in the order of {@link Pool#members}. */
    public List<Tick> takeCut(long cutMillis, List<Books> members) {
        List<Books> present =
                members.stream().filter(books -> !books.forwards.isEmpty()).toList();
        sent.keySet().removeIf(option -> option.expiryMillis() <= cutMillis);
        sentForwards.keySet().removeIf(expiry -> expiry <= cutMillis);
        List<Tick> ticks = new ArrayList<>();
        if (isLive == present.isEmpty()) {
            isLive = !isLive;
            ticks.add(new Tick.Feed(cutMillis, isLive ? Tick.Feed.State.LIVE : Tick.Feed.State.DOWN));
            sent.replaceAll((option, best) -> NONE);
        }
        if (isLive) {
            addReferences(cutMillis, present, ticks);
            addChangedQuotes(cutMillis, present, ticks);
        }
        ticks.add(new Tick.Clock(cutMillis));
        return ticks;
    }

    private void addReferences(long cutMillis, List<Books> present, List<Tick> ticks) {
        String asset = pool.market().asset();
        List<Double> spots = new ArrayList<>();
        SortedMap<Long, List<Double>> forwards = new TreeMap<>();
        for (Books books : present) {
            spots.add(
                    books.spot > 0
                            ? books.spot
                            : books.forwards.values().iterator().next());
            books.forwards.forEach((expiry, forward) -> forwards.computeIfAbsent(expiry, unused -> new ArrayList<>())
                    .add(forward));
        }
        // Sent at every cut, so that the pool does not count as silent while its members' prices are unchanged.
        ticks.add(new Tick.Spot(cutMillis, asset, mean(spots)));
        forwards.forEach((expiry, each) -> {
            Double forward = mean(each);
            if (!forward.equals(sentForwards.put(expiry, forward))) {
                ticks.add(new Tick.Forward(cutMillis, asset, expiry, forward));
            }
        });
    }

    private void addChangedQuotes(long cutMillis, List<Books> present, List<Tick> ticks) {
        SortedMap<Option, Best> pooled = new TreeMap<>();
        sent.keySet().forEach(option -> pooled.put(option, NONE));
        present.forEach(books -> books.quotes.forEach((option, best) -> pooled.merge(option, best, Best::with)));
        pooled.forEach((option, best) -> {
            Best before = sent.put(option, best);
            if (best.equals(before)) {
                return;
            }
            Instrument instrument = instrument(option);
            if (before == null) {
                ticks.add(new Tick.Definition(cutMillis, instrument));
            }
            ticks.add(new Tick.Quote(cutMillis, instrument.name(), best.bid(), best.ask()));
        });
    }

    private Instrument instrument(Option option) {
        String asset = pool.market().asset();
        String name = String.join(
                "/",
                Millis.iso(option.expiryMillis()),
                Double.toString(option.strike()),
                option.kind().name());
        return new Instrument(
                name, asset, option.kind(), option.expiryMillis(), option.strike(), Currency.USD, null, null);
    }

    private static void addQuotes(Chain chain, double toUsd, Map<Option, Best> quotes) {
        for (Chain.Row row : chain.rows()) {
            addQuote(new Option(chain.expiryMillis(), row.strike(), Kind.CALL), row.call(), toUsd, quotes);
            addQuote(new Option(chain.expiryMillis(), row.strike(), Kind.PUT), row.put(), toUsd, quotes);
        }
    }

    private static void addQuote(Option option, @Nullable Prices prices, double toUsd, Map<Option, Best> quotes) {
        if (prices != null) {
            double bid = prices.book().bids().best() * toUsd;
            double ask = prices.book().asks().best() * toUsd;
            quotes.put(option, Double.isFinite(bid + ask) ? new Best(bid, ask) : NONE);
        }
    }

    private static double mean(List<Double> numbers) {
        double mean = 0;
        for (double number : numbers) {
            mean += number / numbers.size();
        }
        return mean;
    }
}
