package io.volgrid.node.api;

import io.micrometer.core.instrument.MeterRegistry;
import io.volgrid.calculators.analytics.SpotSamples;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.PushMark;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The API of the whole cluster, available on every node. Failures map to a {@link Refusal}. */
public interface Grid {
    /**
     * Ticks to store together or not at all.
     *
     * @param key the idempotency key, if any
     * @param bodyDigest any fingerprint of the request's body, to tell a retry from a reuse of the key
     */
    record Batch(List<Tick> ticks, @Nullable String key, String bodyDigest, List<PushMark> marks) {}

    /** Confirms that a batch is stored. A duplicate was stored earlier and has not been applied again. */
    record Receipt(int ticks, boolean duplicate) {}

    CompletionStage<Receipt> append(MarketId market, Batch batch);

    /** The push marks that the market holds; none for an unknown market. */
    CompletionStage<List<PushMark>> marks(MarketId market);

    /** Every market, in name order, from memory. */
    List<MarketId> markets();

    /** Asks the market's owner. Fails within about two seconds while the market is moving. */
    CompletionStage<MarketStatus> status(MarketId market);

    /** Every index that is still published, in id order. Read from memory, so it works during any fault. */
    List<Series> indices();

    /** Looks up an index in memory, including ended ones. A leading {@code deribit-} is optional. */
    Optional<Series> index(String id);

    /** Whether the index has left its market's settings, and so gets no more values. From memory. */
    boolean hasEnded(Series index);

    /**
     * Calls the listener whenever an index gets a new latest value on any node. The listener must not block. Values may
     * be skipped: if two are more than the interval apart, read the gap from {@link #history}.
     */
    AutoCloseable subscribe(Consumer<Series> listener);

    /**
     * Stored values between two times, inclusive, oldest first, one for each cut.
     *
     * @param stepMillis 0 for every cut; else, for each multiple of the step, the last value in the step that ends there
     */
    CompletionStage<List<IndexValue>> history(Series index, long fromMillis, long toMillis, long stepMillis, int limit);

    /** Samples of the market's stored spot ticks between the times. The result may extend beyond both. */
    CompletionStage<SpotSamples> spotSamples(MarketId market, long fromMillis, long toMillis);

    /** The last value at or before the time, recalculated from the stored ticks, strike by strike. */
    CompletionStage<Explanation> explain(Series index, long atMillis);

    /** Rebuilds the market at its last cut at or before the time, and runs the reader on a background thread. */
    <T> CompletionStage<T> atCut(MarketId market, long atMillis, Function<MarketEngine, T> reader);

    /** Follows a market's stored log from cut to cut. The follower blocks, so give it its own thread. */
    Follower follow(MarketId market);

    /** For a feed: {@link #history} of every cut, read on the caller's thread so that no client can delay it. Blocks. */
    List<IndexValue> readHistory(Series index, long fromMillis, long toMillis, int limit);

    /** Why this node cannot serve now; empty when it is ready. */
    Optional<String> notReadyBecause();

    CompletionStage<List<ClusterMember>> members();

    MeterRegistry meters();

    /** A reader of one market's log that only moves forward. */
    interface Follower {
        /** The market at its last cut at or before the time; empty until the log has closed cuts that far. */
        Optional<MarketEngine> advanceTo(long timeMillis);

        /** The time from which the market has cuts, or empty if it has no log yet. */
        OptionalLong startMillis();
    }
}
