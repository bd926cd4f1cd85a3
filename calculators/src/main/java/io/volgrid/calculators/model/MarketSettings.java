package io.volgrid.calculators.model;

import java.util.List;

/** Everything besides ticks that decides a market's values: its 1 to 64 indices, and the parameters that they share. */
public record MarketSettings(List<IndexSpec> indices, Parameters parameters) {
    private static final int MAX_INDICES = 64;

    public MarketSettings {
        indices = List.copyOf(indices);
        if (indices.isEmpty() || indices.size() > MAX_INDICES) {
            throw new BadInputException("a market has 1 to " + MAX_INDICES + " indices, not " + indices.size());
        }
    }

    /** {@return the first cut of any index at or after the time} */
    public long firstCutFrom(long timeMillis) {
        long first = Long.MAX_VALUE;
        for (IndexSpec index : indices) {
            first = Math.min(first, Millis.ceil(timeMillis, index.intervalMillis()));
        }
        return first;
    }
}
