package io.volgrid.ops.push;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The ticks of some files, merged by time. They can be read any number of times. */
public interface TickSource {
    /** A tick, its file (from 0, in the order named), and its "FILE line N", which can be had until the next row. */
    record Row(int file, Supplier<String> place, MarketId market, Tick tick) {}

    String nameOf(int file);

    /** Reads them all. Bad input ends it with a {@code BadInputException}. */
    void forEach(Consumer<Row> reader);
}
