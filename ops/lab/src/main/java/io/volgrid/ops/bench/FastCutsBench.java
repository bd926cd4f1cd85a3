package io.volgrid.ops.bench;

import io.volgrid.node.Node;
import io.volgrid.ops.harness.Timing;
import java.util.List;

/** Counts late cuts on one node that runs BTC and ETH at 100 ms cuts, on the embedded database. */
final class FastCutsBench implements Benchmark {
    private static final long INTERVAL_MILLIS = 100;

    @Override
    public void run(BenchRun bench) throws Exception {
        List<TickLoop> loops = LiveLoad.loops(bench, 2, bench.options(), bench.size(10_000, 500));
        try (Node node = bench.startEmbeddedNode("volgrid.every = 100ms");
                LiveLoad load = new LiveLoad(List.of(node.grid()), loops)) {
            Timing.pauseMillis(bench.size(15_000, 0));
            Delays cuts =
                    CutTimer.measure(bench.report, node.grid(), load, INTERVAL_MILLIS, bench.loadMillis(600_000, 300));
            double late = (double) cuts.countOver(INTERVAL_MILLIS);
            double lateWithoutGrace = (double) cuts.countOver(INTERVAL_MILLIS - LiveLoad.GRACE_MILLIS);
            bench.report.atMost("late: published after the next was due to close", late, "cuts", 0);
            bench.report.figure("published after the next one's own time", lateWithoutGrace, "cuts");
        }
    }
}
