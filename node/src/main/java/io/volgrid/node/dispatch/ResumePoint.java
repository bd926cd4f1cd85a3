package io.volgrid.node.dispatch;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.store.Checkpoints;
import io.volgrid.node.store.Store;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where a generation starts: the market at the last cut whose values are all stored.
 *
 * @param placed empty if the market has no log yet
 * @param checkpointEntries the number of log entries before the stored checkpoint from which it was rebuilt
 * @param entries the number of log entries before this point
 */
record ResumePoint(Optional<Checkpoints.Placed> placed, long checkpointEntries, long entries) {
    private static final Logger LOG = LoggerFactory.getLogger(ResumePoint.class);

    /** Blocks. {@code knownMillis} is the last cut that the caller knows to be confirmed. */
    static ResumePoint find(Store store, MarketId market, CheckpointBuilder builder, long knownMillis) {
        long confirmedMillis = Math.max(knownMillis, store.markets().confirmedMillis(market));
        ResumePoint confirmed = builder.stateAt(confirmedMillis);
        Map<String, Long> lastCuts = confirmed
                .placed
                .<Map<String, Long>>map(place -> place.checkpoint().market().lastCuts())
                .orElse(Map.of());
        Map<String, Long> stored = store.series().lastCuts(market);
        long completeMillis = confirmedMillis;
        for (Map.Entry<String, Long> index : lastCuts.entrySet()) {
            long storedMillis = stored.getOrDefault(index.getKey(), Millis.NEVER);
            if (storedMillis < index.getValue()) {
                LOG.warn(
                        "the last values of {} are gone from the database, and are calculated again if the log still holds their ticks",
                        index.getKey());
                completeMillis = Math.min(completeMillis, storedMillis);
            }
        }
        return completeMillis == confirmedMillis ? confirmed : builder.stateAt(completeMillis);
    }
}
