package io.volgrid.ops.sim;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** Turns fair values into books and trades on a grid of price ticks. */
final class MarketMaker {
    private static final double COIN_TICKS_PER_UNIT = 10_000;
    private static final double HALF_SPREAD_OF_TIME_VALUE = 0.01;
    private static final double HALF_SPREAD_OF_INTRINSIC = 0.001;
    private static final double FUTURE_HALF_SPREAD = 0.0001;
    private static final int QUOTES_PER_TRADE = 50;
    private static final int TRADES_PER_BLOCK = 20;
    private static final int MAX_LOTS = 20;

    private final SplittableRandom random;
    private final int depth;
    private final double lot;
    private final double ticksPerUnit;
    private long trades;

    MarketMaker(SimSpec spec) {
        Asset asset = Asset.of(spec.market());
        random =
                new SplittableRandom(spec.seed() * 31 + spec.market().toString().hashCode());
        depth = spec.depth();
        lot = spec.onFutures() ? 1 : asset.lotCoins();
        ticksPerUnit = spec.onFutures()
                ? StrictMath.pow(10, 4 - Math.floor(StrictMath.log10(asset.spot())))
                : COIN_TICKS_PER_UNIT;
    }

    /**
     * Quotes an option around its fair value, and occasionally trades it.
     *
     * @param scale the factor from an undiscounted USD value to the quote currency
     * @param opening whether to start with a last trade, as a venue's first snapshot does
     */
    void quote(
            long timeMillis, Instrument option, MixtureSmile smile, double scale, boolean opening, Consumer<Tick> out) {
        double sign = option.kind() == Instrument.Kind.CALL ? 1 : -1;
        double intrinsic = Math.max(0, sign * (smile.forward - option.strike())) * scale * ticksPerUnit;
        double timeValue = smile.timeValue(option.strike()) * scale * ticksPerUnit;
        double fair = intrinsic + timeValue;
        double halfSpread = (0.75 + 0.5 * random.nextDouble())
                * (HALF_SPREAD_OF_TIME_VALUE * timeValue + HALF_SPREAD_OF_INTRINSIC * intrinsic);
        long bid = (long) Math.floor(fair - halfSpread);
        long ask = Math.max(bid + 1, (long) Math.ceil(fair + halfSpread));
        if (opening && Math.round(fair) > 0) {
            out.accept(new Tick.Last(timeMillis, option.name(), price(Math.round(fair))));
        }
        out.accept(book(timeMillis, option.name(), bid, ask));
        if (bid > 0 && random.nextInt(QUOTES_PER_TRADE) == 0) {
            double price = price(random.nextBoolean() ? bid : ask);
            boolean block = random.nextInt(TRADES_PER_BLOCK) == 0;
            out.accept(new Tick.Trade(timeMillis, option.name(), price, size(), Long.toString(++trades), block, false));
        }
    }

    Tick quoteFuture(long timeMillis, Instrument future, double forward) {
        double fair = forward * ticksPerUnit;
        long bid = (long) Math.floor(fair * (1 - FUTURE_HALF_SPREAD));
        return book(timeMillis, future.name(), bid, (long) Math.ceil(fair * (1 + FUTURE_HALF_SPREAD)));
    }

    private Tick book(long timeMillis, String name, long bid, long ask) {
        if (depth == 1) {
            return new Tick.Quote(timeMillis, name, price(bid), bid > 0 ? size() : Levels.NO_SIZE, price(ask), size());
        }
        long gap = Math.max(1, (ask - bid) / 2);
        return new Tick.Book(timeMillis, name, new OrderBook(side(bid, -gap), side(ask, gap)));
    }

    private Levels side(long best, long gap) {
        double[] levels = new double[2 * depth];
        for (int level = 0; level < depth; level++) {
            levels[2 * level] = price(best + level * gap);
            levels[2 * level + 1] = size();
        }
        return Levels.of(levels);
    }

    private double price(long ticks) {
        return Math.max(0, ticks) / ticksPerUnit;
    }

    private double size() {
        return lot * (1 + random.nextInt(MAX_LOTS));
    }
}
