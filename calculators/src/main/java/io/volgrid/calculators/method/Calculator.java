package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Reading;
import java.util.List;
import java.util.function.LongFunction;

/**
 * A method with its parameters. It must be immutable and read only its arguments, because its steps may run on
 * different nodes. Missing market data gives a result with a reason, never an exception.
 */
public interface Calculator {
    /** The expiries whose terms {@link #blend} may ask for, earliest first, out of those that list options. */
    List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings);

    /** True if {@link #remember} keeps anything. */
    default boolean hasMemory() {
        return false;
    }

    /** How often {@link #remember} is called for an index with this interval. */
    default long sampleMillis(long intervalMillis) {
        return intervalMillis;
    }

    default Traits traits() {
        return Traits.DEFAULT;
    }

    /**
     * Updates one expiry's memory: numbers that are carried from cut to cut. It is called for every expiry at each
     * {@linkplain #sampleMillis sample} at which the market is live, before {@link #term}. The memory starts empty and
     * survives restarts.
     */
    default List<Double> remember(Chain chain, List<Double> memory) {
        return memory;
    }

    /** Whether {@link #remember} could have given these numbers before the cut. They come from an exported log. */
    default boolean couldRemember(List<Double> memory, long cutMillis) {
        return false;
    }

    /** One expiry's term. It does not depend on the tenor, so indices with the same parameters share it. */
    TermResult term(Chain chain, List<Double> memory, StrikeLog log);

    /** The index at a cut. {@code terms} gives the term of any candidate, and may calculate it on demand. */
    Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms);

    /** An unexpired expiry that lists options. */
    record Listing(long expiryMillis, boolean monthly) {}
}
