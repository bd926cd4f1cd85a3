package io.volgrid.ops.bench;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.Timing;
import java.util.List;

/** Times a node's start to its first new value, on a log and on one ten times as long. Excludes the JVM's start. */
final class RestartBench implements Benchmark {
    private static final String SETTINGS = "volgrid.clock = ticks";
    private static final int CUTS_PER_BATCH = 5;

    /** A filled database, and the restart times measured on it. */
    private record FilledLog(Config database, long ticks, long endMillis, Sample seconds) {}

    @Override
    public void run(BenchRun bench) {
        TickLoop loop = new TickLoop(TickLoop.btcSpec(bench.size(500, 400), bench.size(2_000, 50)), 10 * Millis.SECOND);
        int batches = bench.size(100, 1);
        FilledLog small = fill(bench, loop, batches);
        FilledLog large = fill(bench, loop, 10 * batches);
        for (int round = 0; round < bench.size(5, 1); round++) {
            restart(small, loop);
            restart(large, loop);
        }
        for (FilledLog log : List.of(small, large)) {
            bench.report.figure("on " + BenchReport.number((double) log.ticks()) + " ticks", log.seconds(), "s");
        }
        bench.report.atMost("ratio", large.seconds().ratioTo(small.seconds()), "times", 1.5);
    }

    private static FilledLog fill(BenchRun bench, TickLoop loop, int batches) {
        Config database = bench.newDatabase(BenchRun.DatabaseKind.EMBEDDED);
        try (Node node = InProcessCluster.startNode(database, SETTINGS)) {
            MarketFeeder feeder = MarketFeeder.open(node.grid(), loop.market, loop);
            for (int batch = 0; batch < batches; batch++) {
                feeder.storeSteps(loop, CUTS_PER_BATCH);
            }
            feeder.finish();
            return new FilledLog(database, feeder.ticks(), feeder.timeMillis(), new Sample());
        }
    }

    private static void restart(FilledLog log, TickLoop loop) {
        long startNanos = System.nanoTime();
        try (Node node = InProcessCluster.startNode(log.database(), SETTINGS)) {
            long nextCutMillis = log.endMillis() + (log.seconds().getN() + 1) * loop.stepMillis;
            MarketFeeder feeder = new MarketFeeder(node.grid(), loop.market);
            feeder.store(loop.step(0, nextCutMillis));
            feeder.finish();
            log.seconds().addValue(Timing.secondsSince(startNanos));
            feeder.requireValues();
        }
    }
}
