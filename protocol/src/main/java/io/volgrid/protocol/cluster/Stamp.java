package io.volgrid.protocol.cluster;

import io.volgrid.calculators.model.MarketId;

/**
 * Places a message in its market's sequence of cuts.
 *
 * @param generation rises whenever the market gets a new owner or seeds its entities anew
 * @param confirmedMillis every cut up to this time is published, and will not be sent again
 */
public record Stamp(MarketId market, long generation, long cutMillis, long confirmedMillis) {
    public static long firstGeneration(long epoch) {
        return epoch << Integer.SIZE;
    }

    /** The ownership under which the message was sent. */
    public long epoch() {
        return generation >>> Integer.SIZE;
    }
}
