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

/** The whole cluster, as any node reaches it. Nothing here blocks; a stage fails with a {@link Refusal}. */
public interface Grid {
    /**
     * Ticks to store together or not at all.
     *
     * @param key the idempotency key, if any
     * @param bodyDigest any fingerprint of the request's body, to tell a retry from a reuse of the key
     */
    record Batch(List<Tick> ticks, @Nullable String key, String bodyDigest, List<PushMark> marks) {}

    /** The batch is stored. A duplicate was stored earlier, and not applied again. */
    record Receipt(int ticks, boolean duplicate) {}

    CompletionStage<Receipt> append(MarketId market, Batch batch);

    /** The push marks that the market holds; none for an unknown market. */
    CompletionStage<List<PushMark>> marks(MarketId market);

    /** Every market, in name order, from memory. */
    List<MarketId> markets();

    /** Asks the market's owner. Fails within about two seconds while the market is moving. */
    CompletionStage<MarketStatus> status(MarketId market);

    /** Every index that its market now publishes, in id order, from memory: readable through any fault. */
    List<Series> indices();

    /** The index by its id, from memory, retired ones included. A leading {@code deribit-} is optional. */
    Optional<Series> index(String id);

    /** Whether the index has left its market's settings, and so gets no more values. From memory. */
    boolean hasEnded(Series index);

    /**
     * Hears when an index's latest value moves, on any node. Values may be skipped: a gap, which shows as a step of
     * more than the interval, is filled from {@link #history}. The listener must not block.
     */
    AutoCloseable subscribe(Consumer<Series> listener);

    /**
     * Stored values between two times, inclusive, oldest first, one for each cut.
     *
     * @param stepMillis 0 for every cut; else, for each multiple of the step, the last value in the step that ends there
     */
    CompletionStage<List<IndexValue>> history(Series index, long fromMillis, long toMillis, long stepMillis, int limit);

    /** The market's stored spot ticks between the times, thinned to samples. It may hold more on either side. */
    CompletionStage<SpotSamples> spotSamples(MarketId market, long fromMillis, long toMillis);

    /** The last value at or before the time, recalculated from the stored ticks, strike by strike. */
    CompletionStage<Explanation> explain(Series index, long atMillis);

    /** Rebuilds the market at its last cut at or before the time, and reads from it off the caller's thread. */
    <T> CompletionStage<T> atCut(MarketId market, long atMillis, Function<MarketEngine, T> reader);

    /** Follows a market's stored log from cut to cut. The follower blocks: use it on a thread of your own. */
    Follower follow(MarketId market);

    /** Why this node cannot serve now; empty when it is ready. */
    Optional<String> notReadyBecause();

    CompletionStage<List<ClusterMember>> members();

    MeterRegistry meters();

    /** A reader of one market's log that only moves forward. */
    interface Follower {
        /** The market at its last cut at or before the time, or empty while its log has not closed that far. */
        Optional<MarketEngine> advanceTo(long timeMillis);

        /** The time from which the market has cuts, or empty if it has no log yet. */
        OptionalLong startMillis();
    }
}
