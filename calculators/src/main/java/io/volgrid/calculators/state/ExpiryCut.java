package io.volgrid.calculators.state;

import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Instrument;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One expiry's work at a cut, once its changed instruments have reported.
 *
 * @param removed instruments that no longer belong to it
 * @param future the name of its future, if it has one
 * @param requests the live indices that have this cut, or take a sample at it
 */
public record ExpiryCut(
        long expiryMillis,
        Chain.Context context,
        Instrument.Currency quotedIn,
        @Nullable String future,
        List<String> removed,
        List<Request> requests) {
    /**
     * What an index needs from the expiry. Without {@code wantsTerm}, the expiry only updates that index's memory.
     *
     * @param betweenSamples true if the memory must not be updated at this cut
     */
    public record Request(String index, IndexSpec spec, boolean wantsTerm, boolean betweenSamples) {}
}
