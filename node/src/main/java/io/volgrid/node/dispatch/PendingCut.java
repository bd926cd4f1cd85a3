package io.volgrid.node.dispatch;

import io.volgrid.calculators.state.CutPlan;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.Stamp;
import java.util.List;
import java.util.function.Function;

/**
 * A cut on its way through the entities. Its messages are kept until all its values are committed.
 *
 * @param messages each is made when it is sent, so that it carries the latest confirmed cut
 * @param retirements to be sent once the cut is confirmed
 * @param indices the ids of all the market's indices at this cut, due or not
 */
record PendingCut(
        CutPlan plan,
        List<Function<Stamp, ClusterMessage.Addressed>> messages,
        List<ClusterMessage.Addressed> retirements,
        List<String> indices,
        long startedNanos) {}
