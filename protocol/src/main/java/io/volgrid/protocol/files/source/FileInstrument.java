package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;

/**
 * An instrument as one file quotes it.
 *
 * @param unit what the file's sizes count
 */
public record FileInstrument(Instrument instrument, MarketId market, Unit unit) {
    /** A size of 1 is this many coins, or dollars. */
    public record Unit(double amount, boolean inUsd) {
        static final Unit COIN = new Unit(1, false);
        static final Unit DOLLAR = new Unit(1, true);
        static final Unit UNKNOWN = new Unit(Levels.NO_SIZE, false);

        public double coins(double size, double price) {
            if (amount == 1 && !inUsd) {
                return size;
            }
            // Dividing by 100 rounds once; multiplying by 0.01 rounds twice.
            double scaled = amount < 1 ? size / (1 / amount) : size * amount;
            return inUsd && price > 0 ? scaled / price : scaled;
        }
    }

    public String name() {
        return instrument.name();
    }

    public Tick.Quote quote(long timeMillis, double bid, double bidSize, double ask, double askSize) {
        return new Tick.Quote(
                timeMillis,
                name(),
                bid,
                bid > 0 ? unit.coins(bidSize, bid) : Levels.NO_SIZE,
                ask,
                ask > 0 ? unit.coins(askSize, ask) : Levels.NO_SIZE);
    }

    public Tick.Book book(long timeMillis, Levels bids, Levels asks) {
        return new Tick.Book(timeMillis, name(), new OrderBook(inCoins(bids), inCoins(asks)));
    }

    private Levels inCoins(Levels levels) {
        if (unit.amount() == 1 && !unit.inUsd()) {
            return levels;
        }
        double[] numbers = levels.toArray();
        for (int i = 0; i < numbers.length; i += 2) {
            numbers[i + 1] = unit.coins(numbers[i + 1], numbers[i]);
        }
        return Levels.of(numbers);
    }
}
