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
 * Checks a file's first prices, and refuses the file if they are implausible in the assumed currency.
 *
 * <p>Real books hold very high asks and very low bids. So only bids are tested for being too high and only asks for
 * being too low, and a file is refused only if a large share of them fail.
 */
final class CurrencyCheck {
    private static final double MAX_CALL_IN_COIN = 1.5;
    private static final double MAX_PUT_IN_COIN = 20;
    private static final double MIN_STRADDLE_OVER_STRIKE = 0.001;
    private static final double MIN_PRICE_OVER_STRIKE = 0.0002;
    private static final int MIN_TINY_ASKS = 8;

    private final Map<String, Double> spots = new HashMap<>();
    private final Map<String, Entry> latest = new LinkedHashMap<>();

    private CurrencyCheck() {}

    static void check(List<Entry> entries, ReadContext context) {
        CurrencyCheck check = new CurrencyCheck();
        entries.forEach(check::note);
        Map<MarketId, List<Entry>> byMarket = new TreeMap<>();
        for (Entry entry : check.latest.values()) {
            byMarket.computeIfAbsent(entry.market(), market -> new ArrayList<>())
                    .add(entry);
        }
        Double spot = context.options().spot();
        byMarket.forEach((market, prices) -> {
            double spotUsd = check.spots.getOrDefault(market.asset(), spot == null ? 0 : spot);
            checkCoin(prices, spotUsd, context);
            checkUsd(prices, spotUsd, context);
        });
    }

    private void note(Entry entry) {
        Instrument option = entry.instrument();
        if (entry.tick() instanceof Tick.Spot spot) {
            spots.put(spot.asset(), spot.price());
        } else if (entry.tick() instanceof Tick.Forward forward) {
            spots.putIfAbsent(forward.asset(), forward.price());
        } else if (option != null && option.kind() != Instrument.Kind.FUTURE && (bid(entry) > 0 || ask(entry) > 0)) {
            latest.put(option.name(), entry);
        }
    }

    private static void checkCoin(List<Entry> prices, double spotUsd, ReadContext context) {
        List<Entry> absurd = new ArrayList<>();
        int bids = 0;
        for (Entry entry : prices) {
            Instrument option = option(entry);
            if (option.quotedIn() == Instrument.Currency.COIN && bid(entry) > 0) {
                bids++;
                double put = spotUsd > 0 ? MAX_CALL_IN_COIN * Math.max(1, option.strike() / spotUsd) : MAX_PUT_IN_COIN;
                if (bid(entry) > (option.kind() == Instrument.Kind.CALL ? MAX_CALL_IN_COIN : put)) {
                    absurd.add(entry);
                }
            }
        }
        if (!absurd.isEmpty() && 4 * absurd.size() >= bids) {
            throw refusal(absurd.get(0), bid(absurd.get(0)), "coins, more than it can ever be worth", "usd", context);
        }
    }

    private static void checkUsd(List<Entry> prices, double spotUsd, ReadContext context) {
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
            double intrinsic = (spotUsd - option.strike()) * (option.kind() == Instrument.Kind.CALL ? 1 : -1);
            Double other = otherSides.put(List.of(option.expiryMillis(), option.strike()), ask(entry));
            boolean isDeep = spotUsd > 0 && intrinsic > 0.1 * spotUsd;
            judged += isDeep || other != null ? 1 : 0;
            if ((isDeep && ask(entry) < 0.1 * intrinsic)
                    || (other != null && other + ask(entry) < MIN_STRADDLE_OVER_STRIKE * option.strike())) {
                absurd.add(entry);
            }
        }
        boolean allTiny = judged == 0
                && asks.size() >= MIN_TINY_ASKS
                && context.options().quotedIn() == null
                && asks.stream()
                        .allMatch(entry -> ask(entry)
                                < Math.min(
                                        1, MIN_PRICE_OVER_STRIKE * option(entry).strike()));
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

    /** The price of a trade, else 0. Pinned ticks give 0 too, so a server's exported log is not checked. */
    private static double traded(Tick tick) {
        if (tick instanceof Tick.Trade trade) {
            return trade.price();
        }
        return tick instanceof Tick.Last last ? last.price() : 0;
    }
}
