package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import java.util.List;

/**
 * What the methods can know of one instrument, in its quote currency.
 *
 * @param dragged the dragged price; 0 until a bid or a trade sets it
 * @param pastBooks for a future, its recent books with a positive spread, oldest first. Those that a later one matches
 *     in depth are dropped, so the last one deep enough for any step size is still here
 */
public record Prices(double dragged, OrderBook book, List<PastBook> pastBooks) {
    public static final Prices NONE = new Prices(0, OrderBook.EMPTY, List.of());

    /** How long a replaced book is kept, and so the longest that a method can carry a future's price. */
    public static final long PAST_BOOKS_MILLIS = Millis.MINUTE;

    /** A book that stood until another replaced it. */
    public record PastBook(OrderBook book, long replacedMillis) {}
}
