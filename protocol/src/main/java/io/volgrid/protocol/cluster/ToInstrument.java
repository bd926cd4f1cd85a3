package io.volgrid.protocol.cluster;

import io.volgrid.calculators.state.CutPlan;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.protocol.binary.TickBlock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Messages to an instrument entity. */
public sealed interface ToInstrument extends ClusterMessage.Addressed {
    /**
     * The instrument's ticks since its previous cut. After the last part, the entity reports to the expiries.
     *
     * @param base the state to start from, set only in a generation's first message
     */
    record Update(
            String entityId,
            Stamp stamp,
            long previousMillis,
            CutPlan.Change change,
            InstrumentState.@Nullable Snapshot base,
            int part,
            int parts,
            TickBlock ticks)
            implements ToInstrument {}

    /** Messages for one shard's instruments, in order, addressed to that shard's relay. Bundles do not nest. */
    record Bundle(String entityId, List<ToInstrument> messages) implements ToInstrument {}

    /** The instrument has expired. */
    record Retire(String entityId) implements ToInstrument {}
}
