package io.volgrid.calculators.state;

import io.volgrid.calculators.model.Tick;

/** The rule by which ticks close cuts when a market takes its time from its ticks. */
public final class Cuts {
    private Cuts() {}

    /**
     * The time up to which, inclusive, a tick closes cuts. A clock tick closes the cut at its own time. Any other tick
     * counts toward that cut, so it closes only earlier ones. The engine closes cuts by this rule and a node writes its
     * log's clock entries by it, so that both give the same values.
     */
    public static long closedThroughMillis(Tick tick) {
        return tick instanceof Tick.Clock ? tick.timeMillis() : tick.dueMillis() - 1;
    }
}
