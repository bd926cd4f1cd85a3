package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import java.util.List;

/**
 * One instrument's prices, in its quote currency.
 *
 * @param dragged the dragged price; 0 until a bid or a trade sets it
 * @param pastBooks for a future, its recent books with a positive spread, oldest first. A book is dropped once a later
 *     one is at least as deep, so the list still has the latest book that is deep enough for any step size
 */
public record Prices(double dragged, OrderBook book, List<PastBook> pastBooks) {
    public static final Prices NONE = new Prices(0, OrderBook.EMPTY, List.of());

    /** How long a replaced book is kept, and so the longest that a method can carry a future's price. */
    public static final long PAST_BOOKS_MILLIS = Millis.MINUTE;

    /** A book, and the time at which another replaced it. */
    public record PastBook(OrderBook book, long replacedMillis) {}
}
