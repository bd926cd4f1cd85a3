package io.volgrid.node.derived;

import io.volgrid.calculators.model.Tick;
import java.util.List;

/** Produces a derived market's ticks, one cut at a time. Calls block, and may be retried after an exception. */
interface CutSource {
    /** The next cut's ticks, ending with its clock tick, or none while waiting for a member. */
    List<Tick> nextCut();

    /** Restarts the wait for late members after a failed read, since the delay may not have been theirs. */
    void restartWait();
}
