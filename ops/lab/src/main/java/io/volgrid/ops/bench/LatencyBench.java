package io.volgrid.ops.bench;

import com.typesafe.config.Config;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.Timing;
import java.util.List;

/** Measures the delay from a cut's close to its values on three nodes, against {@link BarrierBaseline}. */
final class LatencyBench implements Benchmark {
    @Override
    public void run(BenchRun bench) throws Exception {
        int markets = bench.size(8, 2);
        int options = bench.options();
        long intervalMillis = bench.size(1_000, 200);
        long lengthMillis = bench.loadMillis(30_000, 400);
        List<TickLoop> loops = LiveLoad.loops(bench, markets, options, bench.size(20_000, 500));
        Config database = bench.newDatabase(BenchRun.DatabaseKind.POSTGRES);
        String settings = "volgrid.every = " + intervalMillis + "ms";
        try (InProcessCluster nodes = InProcessCluster.start(bench.size(3, 2), database, settings)) {
            // The baseline runs first, while the nodes are idle.
            BarrierBaseline barrier = new BarrierBaseline(nodes, markets, options);
            barrier.warmUp(bench.size(6_000, 0));
            Delays baseline = barrier.measure(intervalMillis, Math.min(lengthMillis, 15_000));
            bench.report.figure("a bare barrier with one write", baseline);
            try (LiveLoad load = new LiveLoad(nodes.grids(), loops)) {
                Timing.pauseMillis(bench.size(75_000, 0));
                double p99 = CutTimer.measure(bench.report, nodes.first().grid(), load, intervalMillis, lengthMillis)
                        .percentileMillis(99);
                bench.report.atMost("p99 against the barrier's", p99 / baseline.percentileMillis(99), "times", 3);
                bench.report.atMost("p99 against the interval", 100 * p99 / intervalMillis, "%", 10);
            }
        }
    }
}
