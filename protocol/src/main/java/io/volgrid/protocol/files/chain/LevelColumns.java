package io.volgrid.protocol.files.chain;

import io.volgrid.calculators.model.Levels;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.files.table.Cells;
import io.volgrid.protocol.text.LimitException;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** A book that has a price column and a size column for each level. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record LevelColumns(Cells cells, IntToDoubleFunction prices, int[] bidColumns, int[] askColumns) {

    /** Columns such as {@code bids[0].price}. */
    static LevelColumns ofTardis(Cells cells, Limits limits) {
        return new LevelColumns(
                cells,
                cells::price,
                find(cells, limits, level -> "bids" + level + "price", level -> "bids" + level + "amount"),
                find(cells, limits, level -> "asks" + level + "price", level -> "asks" + level + "amount"));
    }

    /** Columns such as {@code bid_px_00}. */
    public static LevelColumns ofDatabento(Cells cells, Limits limits, IntToDoubleFunction prices) {
        return new LevelColumns(
                cells,
                prices,
                find(cells, limits, level -> "bidpx0" + level, level -> "bidsz0" + level),
                find(cells, limits, level -> "askpx0" + level, level -> "asksz0" + level));
    }

    public boolean isEmpty() {
        return bidColumns.length == 0;
    }

    public Levels bids() {
        return read(bidColumns);
    }

    public Levels asks() {
        return read(askColumns);
    }

    private Levels read(int[] columns) {
        double[] numbers = new double[columns.length];
        for (int i = 0; i < columns.length; i += 2) {
            numbers[i] = prices.applyAsDouble(columns[i]);
            numbers[i + 1] = cells.size(columns[i + 1]);
        }
        return Levels.of(numbers);
    }

    private static int[] find(Cells cells, Limits limits, IntFunction<String> price, IntFunction<String> size) {
        int levels = 0;
        while (cells.header().find(price.apply(levels)) >= 0) {
            if (++levels > limits.levelsPerSide()) {
                throw LimitException.levels(price.apply(0), limits.levelsPerSide());
            }
        }
        int[] columns = new int[2 * levels];
        for (int level = 0; level < levels; level++) {
            columns[2 * level] = cells.header().find(price.apply(level));
            columns[2 * level + 1] = cells.header().find(size.apply(level));
        }
        return columns;
    }
}
