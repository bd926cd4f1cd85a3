package io.volgrid.protocol.cluster;

import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.state.ExpiryCut;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** Messages to an expiry entity. */
public sealed interface ToExpiry extends ClusterMessage.Addressed {
    record Priced(Instrument instrument, Prices prices) {}

    /** A message that belongs to one cut. */
    sealed interface ForCut extends ToExpiry {
        Stamp stamp();

        long expiryMillis();

        @Override
        default String entityId() {
            return ClusterMessage.entityId(stamp().market(), expiryMillis());
        }
    }

    /**
     * Close the cut once {@code seeds} seed parts and {@code reports} instruments' reports have arrived.
     *
     * @param memories the methods' saved state, in a generation's first task; the expiry then starts from its seeds
     */
    record Task(
            Stamp stamp,
            long previousMillis,
            ExpiryCut cut,
            @Nullable SortedMap<String, List<Double>> memories,
            int seeds,
            int reports)
            implements ForCut {
        @Override
        public long expiryMillis() {
            return cut.expiryMillis();
        }
    }

    /** Part of the chain as it was before this generation. It restores the prices that no later tick updates. */
    record Seed(Stamp stamp, long expiryMillis, int part, List<Priced> prices) implements ForCut {}

    record Report(Stamp stamp, long expiryMillis, Priced priced) implements ForCut {}

    /** One or more reports to the same expiry. */
    record Reports(List<Report> reports) implements ToExpiry {
        @Override
        public String entityId() {
            return reports.get(0).entityId();
        }
    }

    /** The expiry has passed. */
    record Retire(String entityId) implements ToExpiry {}
}
