package io.volgrid.calculators.engine;

import io.volgrid.calculators.model.IndexValue;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sorts the values of markets with separate clocks into time order, as far as a bounded buffer allows. */
final class ValueOrder {
    private static final int MAX_HELD = 10_000;

    private final Markets markets;
    private final Consumer<IndexValue> out;
    private final Map<String, Output> outputs = new HashMap<>();
    private final PriorityQueue<Held> held =
            new PriorityQueue<>(Comparator.<Held>comparingLong(entry -> entry.cutMillis)
                    .thenComparing(entry -> entry.output.market, Markets::compare)
                    .thenComparingInt(entry -> entry.output.position));
    private boolean isLookingAhead;

    /** An index that is output. Its name is fixed when its first value is output. */
    private static final class Output {
        final RunningMarket market;
        final int position;
        final List<String> askedAs;

        @Nullable
        String name;

        Output(RunningMarket market, String index) {
            this.market = market;
            position = market.positionOf(index);
            askedAs = market.selection().shown().getOrDefault(index, List.of());
        }
    }

    /** A buffered value, or the part of a run from {@code cutMillis} on. */
    private static final class Held {
        final Output output;
        final IndexValue value;
        long cutMillis;

        Held(Output output, IndexValue value) {
            this.output = output;
            this.value = value;
            cutMillis = value.timeMillis();
        }
    }

    ValueOrder(Markets markets, Consumer<IndexValue> out, boolean looksAhead) {
        this.markets = markets;
        this.out = out;
        isLookingAhead = looksAhead;
    }

    void add(RunningMarket market, IndexValue value) {
        held.add(new Held(outputs.computeIfAbsent(value.index(), index -> new Output(market, index)), value));
        while (held.size() > MAX_HELD) {
            isLookingAhead = false;
            outputEarliest();
        }
    }

    /** Outputs the values before a time up to which every market has closed its cuts. */
    void releaseBefore(long timeMillis) {
        while (!isLookingAhead && !held.isEmpty() && held.element().cutMillis < timeMillis) {
            outputEarliest();
        }
    }

    void releaseAll() {
        isLookingAhead = false;
        releaseBefore(Long.MAX_VALUE);
    }

    private void outputEarliest() {
        Held earliest = held.remove();
        Output output = earliest.output;
        IndexValue value = earliest.value;
        if (output.name == null) {
            output.name = markets.nameOf(output.market, value.index(), output.askedAs);
        }
        out.accept(value.at(earliest.cutMillis).named(output.name));
        earliest.cutMillis += value.intervalMillis();
        if (earliest.cutMillis <= value.untilMillis()) {
            held.add(earliest);
        }
    }
}
