package io.volgrid.ops.bench;

import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.node.api.ClusterMember;
import io.volgrid.ops.harness.Timing;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;

/** Measures a node's heap over a simulated month, in which options expire and new ones are listed. */
final class SoakBench implements Benchmark {
    @Override
    public void run(BenchRun bench) {
        int days = bench.size(31, 3);
        long intervalMillis = bench.size(15, 360) * Millis.MINUTE;
        SimSpec spec = TickLoop.btcSpec(bench.options(), 1);
        Simulator simulator = new Simulator(spec);
        String settings = "volgrid { clock = ticks, every = " + intervalMillis + "ms }";
        try (Node node = bench.startEmbeddedNode(settings)) {
            MarketFeeder feeder = new MarketFeeder(node.grid(), spec.market());
            feeder.store(simulator.step());
            double firstHeap = 0;
            double heap = 0;
            for (int day = 1; day <= days; day++) {
                while (simulator.timeMillis() < TickLoop.START_MILLIS + day * Millis.DAY) {
                    feeder.store(simulator.jumpTo(simulator.timeMillis() + intervalMillis, Millis.YEAR));
                }
                if (day == 1 || day == days || day % 10 == 0) {
                    feeder.finish();
                    feeder.requireValues();
                    // Let any checkpoint in progress finish, or it would count as retained heap.
                    Timing.pauseMillis(bench.size(1_500, 0));
                    heap = BenchRun.liveHeapMegabytes();
                    firstHeap = day == 1 ? heap : firstHeap;
                    ClusterMember self =
                            node.grid().members().toCompletableFuture().join().get(0);
                    bench.report.row(
                            "after day " + day,
                            BenchReport.number(heap) + " MB of heap, "
                                    + feeder.status().instruments() + " live instruments, "
                                    + self.entities().get("instrument") + " instrument entities");
                }
            }
            bench.report.figure("ticks", (double) feeder.ticks(), "");
            bench.report.atMost("the last heap against the first", heap / firstHeap, "times", 1.1);
        }
    }
}
