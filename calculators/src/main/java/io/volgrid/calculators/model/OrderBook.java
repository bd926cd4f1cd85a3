package io.volgrid.calculators.model;

/** Both sides of an instrument's book, in its quote currency. */
public record OrderBook(Levels bids, Levels asks) {
    public static final OrderBook EMPTY = new OrderBook(Levels.EMPTY, Levels.EMPTY);

    public OrderBook {
        for (int i = 1; i < bids.count(); i++) {
            if (bids.price(i) > bids.price(i - 1)) {
                throw BadInputException.inField("bids", "must have the best (highest) price first");
            }
        }
        for (int i = 1; i < asks.count(); i++) {
            if (asks.price(i) < asks.price(i - 1)) {
                throw BadInputException.inField("asks", "must have the best (lowest) price first");
            }
        }
    }

    /** The book without its levels of size 0. */
    public OrderBook withoutZeroSizes() {
        Levels sizedBids = bids.withoutZeroSizes();
        Levels sizedAsks = asks.withoutZeroSizes();
        return sizedBids.count() == bids.count() && sizedAsks.count() == asks.count()
                ? this
                : new OrderBook(sizedBids, sizedAsks);
    }

    /** The mid of the best prices, or 0 when a side is empty or the book is crossed. */
    public double mid() {
        double bid = bids.best();
        double ask = asks.best();
        return bid > 0 && bid <= ask ? bid / 2 + ask / 2 : 0;
    }
}
