package io.volgrid.protocol.files;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.source.Entry;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.text.Decimals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Looks over a file's first prices, and refuses them if they make no sense in the currency assumed.
 *
 * <p>Real books hold absurd asks and token bids. So only a bid can be too high and only an ask too low, and the
 * verdict goes by the many.
 */
final class CurrencyCheck {
    private static final double HIGHEST_CALL_IN_COIN = 1.5;
    private static final double HIGHEST_PUT_IN_COIN = 20;
    private static final double LOWEST_STRADDLE_OVER_STRIKE = 0.001;
    private static final double LOWEST_PRICE_OVER_STRIKE = 0.0002;
    private static final int MIN_WITHOUT_PROOF = 8;

    private final Map<String, Double> levels = new HashMap<>();
    private final Map<String, Entry> latest = new LinkedHashMap<>();

    private CurrencyCheck() {}

    static void check(List<Entry> entries, ReadContext context) {
        CurrencyCheck sense = new CurrencyCheck();
        entries.forEach(sense::note);
        Map<MarketId, List<Entry>> byMarket = new TreeMap<>();
        for (Entry entry : sense.latest.values()) {
            byMarket.computeIfAbsent(entry.market(), market -> new ArrayList<>())
                    .add(entry);
        }
        Double spot = context.options().spot();
        byMarket.forEach((market, prices) -> {
            double level = sense.levels.getOrDefault(market.asset(), spot == null ? 0 : spot);
            checkCoin(prices, level, context);
            checkUsd(prices, level, context);
        });
    }

    private void note(Entry entry) {
        Instrument option = entry.instrument();
        if (entry.tick() instanceof Tick.Spot spot) {
            levels.put(spot.asset(), spot.price());
        } else if (entry.tick() instanceof Tick.Forward forward) {
            levels.putIfAbsent(forward.asset(), forward.price());
        } else if (option != null && option.kind() != Instrument.Kind.FUTURE && (bid(entry) > 0 || ask(entry) > 0)) {
            latest.put(option.name(), entry);
        }
    }

    private static void checkCoin(List<Entry> prices, double level, ReadContext context) {
        List<Entry> absurd = new ArrayList<>();
        int bids = 0;
        for (Entry entry : prices) {
            Instrument option = option(entry);
            if (option.quotedIn() == Instrument.Currency.COIN && bid(entry) > 0) {
                bids++;
                double put =
                        level > 0 ? HIGHEST_CALL_IN_COIN * Math.max(1, option.strike() / level) : HIGHEST_PUT_IN_COIN;
                if (bid(entry) > (option.kind() == Instrument.Kind.CALL ? HIGHEST_CALL_IN_COIN : put)) {
                    absurd.add(entry);
                }
            }
        }
        if (!absurd.isEmpty() && 4 * absurd.size() >= bids) {
            throw refusal(absurd.get(0), bid(absurd.get(0)), "coins, more than it can ever be worth", "usd", context);
        }
    }

    private static void checkUsd(List<Entry> prices, double level, ReadContext context) {
        List<Entry> absurd = new ArrayList<>();
        List<Entry> asks = new ArrayList<>();
        Map<List<Number>, Double> otherSides = new HashMap<>();
        int judged = 0;
        for (Entry entry : prices) {
            Instrument option = option(entry);
            boolean hasTime = option.expiryMillis() - entry.tick().timeMillis() > 6 * Millis.HOUR;
            if (option.quotedIn() != Instrument.Currency.USD || ask(entry) == 0 || !hasTime) {
                continue;
            }
            asks.add(entry);
            double intrinsic = (level - option.strike()) * (option.kind() == Instrument.Kind.CALL ? 1 : -1);
            Double other = otherSides.put(List.of(option.expiryMillis(), option.strike()), ask(entry));
            boolean isDeep = level > 0 && intrinsic > 0.1 * level;
            judged += isDeep || other != null ? 1 : 0;
            if ((isDeep && ask(entry) < 0.1 * intrinsic)
                    || (other != null && other + ask(entry) < LOWEST_STRADDLE_OVER_STRIKE * option.strike())) {
                absurd.add(entry);
            }
        }
        boolean allTiny = judged == 0
                && asks.size() >= MIN_WITHOUT_PROOF
                && context.options().quotedIn() == null
                && asks.stream()
                        .allMatch(entry -> ask(entry)
                                < Math.min(
                                        1,
                                        LOWEST_PRICE_OVER_STRIKE * option(entry).strike()));
        if (allTiny || 2 * absurd.size() > judged) {
            Entry example = (allTiny ? asks : absurd).get(0);
            throw refusal(example, ask(example), "dollars, far less than it must be worth", "coin", context);
        }
    }

    private static FileFault refusal(Entry example, double price, String why, String currency, ReadContext context) {
        context.setLine(example.line());
        return new FileFault("the prices make no sense: "
                + Spelling.shorten(option(example).name()) + " would cost " + Decimals.format(price) + " " + why
                + ". If they are in " + currency + ", add --quoted-in " + currency);
    }

    private static Instrument option(Entry entry) {
        return Objects.requireNonNull(entry.instrument());
    }

    private static double bid(Entry entry) {
        if (entry.tick() instanceof Tick.Quote quote) {
            return quote.bid();
        }
        return entry.tick() instanceof Tick.Book book ? book.book().bids().best() : traded(entry.tick());
    }

    private static double ask(Entry entry) {
        if (entry.tick() instanceof Tick.Quote quote) {
            return quote.ask();
        }
        return entry.tick() instanceof Tick.Book book ? book.book().asks().best() : traded(entry.tick());
    }

    /** 0 also for a pinned tick: a server's log is replayed as it stands. */
    private static double traded(Tick tick) {
        if (tick instanceof Tick.Trade trade) {
            return trade.price();
        }
        return tick instanceof Tick.Last last ? last.price() : 0;
    }
}
