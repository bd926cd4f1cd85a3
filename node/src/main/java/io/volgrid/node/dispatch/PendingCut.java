package io.volgrid.node.dispatch;

import io.volgrid.calculators.state.CutPlan;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.Stamp;
import java.util.List;
import java.util.function.Function;

/**
 * A cut that has been sent but not yet confirmed. Its messages are kept for redelivery.
 *
 * @param messages factories, so that each send carries the latest confirmed cut
 * @param retirements sent once the cut is confirmed, to stop the entities that are no longer needed
 * @param indices the ids of all the market's indices at this cut, due or not
 */
record PendingCut(
        CutPlan plan,
        List<Function<Stamp, ClusterMessage.Addressed>> messages,
        List<ClusterMessage.Addressed> retirements,
        List<String> indices,
        long startedNanos) {}
