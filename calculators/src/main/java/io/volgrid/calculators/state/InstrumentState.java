package io.volgrid.calculators.state;

import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One instrument's dragged price and book. It must be given every tick, in order. */
public final class InstrumentState {
    /** Keeps a future's report small enough for one message between nodes. */
    private static final int MAX_PAST_BOOKS = 4;

    /** Null until the first trade with an id, since most instruments never trade. */
    private @Nullable RecentTradeIds tradeIds;

    private double dragged;
    private OrderBook book;

    /** An option's latest quote, if newer than the book. Converted lazily, as most are replaced before a cut. */
    private Tick.@Nullable Quote quote;

    private List<Prices.PastBook> pastBooks;
    private double lastTraded;

    /** An instrument's whole state. */
    public record Snapshot(Prices prices, double lastTraded, List<String> tradeIds) {
        public static final Snapshot NEW = new Snapshot(Prices.NONE, 0, List.of());
    }

    public InstrumentState(Snapshot snapshot) {
        dragged = snapshot.prices().dragged();
        book = snapshot.prices().book();
        pastBooks = snapshot.prices().pastBooks();
        lastTraded = snapshot.lastTraded();
        snapshot.tradeIds().forEach(this::recordTradeId);
    }

    public void apply(Instrument.Kind kind, Tick.OnInstrument tick) {
        if (tick instanceof Tick.Book update) {
            replaceBook(kind, update.book(), tick.timeMillis());
        } else if (tick instanceof Tick.Quote next && kind != Instrument.Kind.FUTURE) {
            quote = next;
            drag(next.bid(), next.ask());
        } else if (tick instanceof Tick.Quote next) {
            replaceBook(kind, next.book(), tick.timeMillis());
        } else if (tick instanceof Tick.Last last) {
            if (last.price() != lastTraded) {
                trade(last.price(), true);
            }
        } else if (tick instanceof Tick.Trade trade && recordTradeId(trade.id())) {
            trade(trade.price(), !trade.block() && !trade.combo());
        }
    }

    public Prices prices() {
        return new Prices(dragged, book(), pastBooks);
    }

    public Snapshot snapshot() {
        return new Snapshot(prices(), lastTraded, tradeIds == null ? List.of() : tradeIds.oldestFirst());
    }

    /** A trade that does not drag is still recorded, so that a poll of the same price does not drag either. */
    private void trade(double price, boolean drags) {
        if (price > 0) {
            lastTraded = price;
            if (drags) {
                dragged = price;
            }
        }
    }

    /** Returns false for a repeated trade. */
    private boolean recordTradeId(@Nullable String tradeId) {
        if (tradeId == null) {
            return true;
        }
        if (tradeIds == null) {
            tradeIds = new RecentTradeIds();
        }
        return tradeIds.add(tradeId);
    }

    private void replaceBook(Instrument.Kind kind, OrderBook next, long timeMillis) {
        if (kind == Instrument.Kind.FUTURE) {
            retireBook(book(), timeMillis);
        }
        book = next;
        quote = null;
        drag(next.bids().best(), next.asks().best());
    }

    /** A price of 0 is an empty side. */
    private void drag(double bid, double ask) {
        dragged = Math.max(dragged, bid);
        if (ask > 0) {
            dragged = Math.min(dragged, ask);
        }
    }

    private OrderBook book() {
        if (quote != null) {
            book = quote.book();
            quote = null;
        }
        return book;
    }

    private void retireBook(OrderBook old, long timeMillis) {
        if (old.bids().isEmpty() || old.asks().best() <= old.bids().best()) {
            return;
        }
        double depth = depth(old);
        List<Prices.PastBook> kept = new ArrayList<>();
        for (Prices.PastBook past : pastBooks) {
            if (timeMillis - past.replacedMillis() <= Prices.PAST_BOOKS_MILLIS && depth(past.book()) > depth) {
                kept.add(past);
            }
        }
        kept.add(new Prices.PastBook(old, timeMillis));
        pastBooks = List.copyOf(kept.subList(Math.max(0, kept.size() - MAX_PAST_BOOKS), kept.size()));
    }

    /** The total size on the thinner side. An unknown size counts as infinite. */
    private static double depth(OrderBook book) {
        return Math.min(totalSize(book.bids()), totalSize(book.asks()));
    }

    private static double totalSize(Levels side) {
        double total = 0;
        for (int level = 0; level < side.count(); level++) {
            total += side.size(level);
        }
        return Double.isNaN(total) ? Double.POSITIVE_INFINITY : total;
    }
}
