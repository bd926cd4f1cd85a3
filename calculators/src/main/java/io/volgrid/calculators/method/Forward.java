package io.volgrid.calculators.method;

import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reason;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** An expiry's forward in USD, or a price of 0 and the reason why it has none. */
public record Forward(double price, @Nullable Reason reason) {
    /** How long a future's last viable price is used after its book has lost it. */
    public static final Parameter<Long> CARRY = Parameter.duration("future-carry", Prices.PAST_BOOKS_MILLIS, "10s");

    /**
     * The price of the expiry's future; where none is listed, the venue's forward; with neither, put-call parity.
     *
     * @param futurePricing a book's price, or 0 for a book that has none
     * @param options called only if parity is needed
     */
    public static Forward of(
            Chain chain, ToDoubleFunction<OrderBook> futurePricing, long carryMillis, Supplier<PricedChain> options) {
        Prices future = chain.future();
        if (future != null) {
            return checked(carried(future, futurePricing, chain.context().cutMillis(), carryMillis));
        }
        double venueForward = chain.context().venueForward();
        return venueForward > 0 ? checked(venueForward) : byParity(options.get());
    }

    /** Parity at the strike where call and put are closest; a tie goes to the lower. */
    static Forward byParity(PricedChain prices) {
        int closest = PricedChain.NO_ROW;
        for (int row = 0; row < prices.size(); row++) {
            if (prices.hasBothLegs(row)
                    && (closest == PricedChain.NO_ROW
                            || Math.abs(prices.roundedCallLessPut(row))
                                    < Math.abs(prices.roundedCallLessPut(closest)))) {
                closest = row;
            }
        }
        if (closest == PricedChain.NO_ROW) {
            return new Forward(0, Reason.NO_ATM);
        }
        return checked(parityAt(prices, closest));
    }

    /** The forward that one strike's call and put imply. Absurd prices can make it negative or infinite. */
    public static double parityAt(PricedChain prices, int row) {
        double strike = prices.strike(row);
        double difference = prices.callLessPut(row);
        Chain chain = prices.chain();
        return chain.isCoinQuoted() ? strike / (1 - difference) : strike + growth(chain) * difference;
    }

    /** The factor from a quoted price to its USD value at expiry: the forward for coin quotes, e^rT for USD. */
    public double forwardValuePerUnit(Chain chain) {
        return chain.isCoinQuoted() ? price : growth(chain);
    }

    private static double growth(Chain chain) {
        Double rate = chain.context().rate();
        return rate == null ? 1 : StrictMath.exp(rate * chain.years());
    }

    /** A replaced book was last valid a millisecond before its replacement, hence the strict comparison. */
    private static double carried(
            Prices future, ToDoubleFunction<OrderBook> pricing, long cutMillis, long carryMillis) {
        double price = pricing.applyAsDouble(future.book());
        for (int i = future.pastBooks().size() - 1; i >= 0 && price == 0; i--) {
            Prices.PastBook past = future.pastBooks().get(i);
            if (cutMillis - past.replacedMillis() < carryMillis) {
                price = pricing.applyAsDouble(past.book());
            }
        }
        return price;
    }

    private static Forward checked(double price) {
        return Finite.isPositive(price) ? new Forward(price, null) : new Forward(0, Reason.NO_FORWARD);
    }
}
