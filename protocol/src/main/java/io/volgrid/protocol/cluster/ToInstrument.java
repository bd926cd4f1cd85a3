package io.volgrid.protocol.cluster;

import io.volgrid.calculators.state.CutPlan;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.protocol.binary.TickBlock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an instrument entity takes. */
public sealed interface ToInstrument extends ClusterMessage.Addressed {
    /**
     * The instrument's ticks since its previous cut. After the last part it reports to the expiries.
     *
     * @param base the state to start from, in the first message of a generation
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

    /** Messages for the instruments of one shard, in order, addressed to that shard's relay. None is a bundle. */
    record Bundle(String entityId, List<ToInstrument> messages) implements ToInstrument {}

    /** The instrument has expired. */
    record Retire(String entityId) implements ToInstrument {}
}
