package io.volgrid.calculators.engine;

import io.volgrid.calculators.model.IndexValue;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts the values of markets that each keep their own clock into time order, as far as a bounded buffer allows. */
final class ValueOrder {
    private static final int MAX_HELD = 10_000;

    private final Markets markets;
    private final Consumer<IndexValue> out;
    private final Map<String, Output> outputs = new HashMap<>();
    private final PriorityQueue<Held> held = new PriorityQueue<>(Comparator.<Held>comparingLong(one -> one.cutMillis)
            .thenComparing(one -> one.output.market, Markets::compare)
            .thenComparingInt(one -> one.output.position));
    private boolean isLookingAhead;

    /** An index that is given out. Its name is settled by its first value, and then never changes. */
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

    /** A value, or what is left of a run. */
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
            giveEarliest();
        }
    }

    /** Gives out the values before a time at which no market has a cut left to close. */
    void releaseBefore(long timeMillis) {
        while (!isLookingAhead && !held.isEmpty() && held.element().cutMillis < timeMillis) {
            giveEarliest();
        }
    }

    void releaseAll() {
        isLookingAhead = false;
        releaseBefore(Long.MAX_VALUE);
    }

    private void giveEarliest() {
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
