package io.volgrid.calculators.model;

/** Both sides of an instrument's book, in its quote currency. Each must be sorted best first. They may cross. */
public record OrderBook(Levels bids, Levels asks) {
    /** A book with no orders. */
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

    /** {@return the book without its levels of size 0} Levels of unknown size stay. */
    public OrderBook withoutZeroSizes() {
        Levels sizedBids = bids.withoutZeroSizes();
        Levels sizedAsks = asks.withoutZeroSizes();
        return sizedBids.count() == bids.count() && sizedAsks.count() == asks.count()
                ? this
                : new OrderBook(sizedBids, sizedAsks);
    }

    /** {@return the mean of the best bid and ask, or 0 if a side is empty or the bid is above the ask} */
    public double mid() {
        double bid = bids.best();
        double ask = asks.best();
        return bid > 0 && bid <= ask ? bid / 2 + ask / 2 : 0;
    }
}
