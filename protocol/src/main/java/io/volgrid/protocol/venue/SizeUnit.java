package io.volgrid.protocol.venue;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;

/** What a venue's sizes count: a size of 1 is {@code amount} coins, or that many dollars if {@code inUsd}. */
public record SizeUnit(double amount, boolean inUsd) {
    public static final SizeUnit COIN = new SizeUnit(1, false);
    public static final SizeUnit UNKNOWN = new SizeUnit(Levels.NO_SIZE, false);
    private static final SizeUnit DOLLAR = new SizeUnit(1, true);

    /** Deribit sizes its inverse futures in dollars, and everything else in coin. */
    public static SizeUnit onDeribit(Instrument instrument) {
        return instrument.kind() == Instrument.Kind.FUTURE && !instrument.name().contains("_") ? DOLLAR : COIN;
    }

    public double coins(double size, double price) {
        if (amount == 1 && !inUsd) {
            return size;
        }
        // Dividing by 100 rounds once; multiplying by 0.01 rounds twice.
        double scaled = amount < 1 ? size / (1 / amount) : size * amount;
        return inUsd && price > 0 ? scaled / price : scaled;
    }

    /** The size of one side of a quote, in coin. A side priced at 0 is empty and has no size. */
    public double quotedCoins(double size, double price) {
        return price > 0 ? coins(size, price) : Levels.NO_SIZE;
    }

    Levels coins(Levels levels) {
        if (amount == 1 && !inUsd) {
            return levels;
        }
        double[] numbers = levels.toArray();
        for (int i = 0; i < numbers.length; i += 2) {
            numbers[i + 1] = coins(numbers[i + 1], numbers[i]);
        }
        return Levels.of(numbers);
    }
}
