package io.volgrid.protocol.cluster;

import io.volgrid.calculators.model.MarketId;

/**
 * A message's position in its market's sequence of cuts.
 *
 * @param generation increases whenever the market gets a new owner or sends its entities their state again
 * @param confirmedMillis every cut up to this time is published, and will not be sent again
 */
public record Stamp(MarketId market, long generation, long cutMillis, long confirmedMillis) {
    public static long firstGeneration(long epoch) {
        return epoch << Integer.SIZE;
    }

    /** The epoch of the market's owner that sent the message. */
    public long epoch() {
        return generation >>> Integer.SIZE;
    }
}
