package io.volgrid.ops.bench;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.ops.harness.Timing;
import java.util.List;
import java.util.stream.Stream;

/** Measures how a node's time and heap grow with ten times the ticks, instruments or markets. */
final class GrowthBench implements Benchmark {
    private static final int QUOTES_PER_OPTION = 5;

    /** Each option is quoted five times a cut, so ten times the instruments or markets is ten times the ticks too. */
    private record Workload(String name, int markets, TickLoop loop, int cuts, Sample seconds, Sample megabytes) {
        Workload(String name, int markets, TickLoop loop, int cuts) {
            this(name, markets, loop, cuts, new Sample(), new Sample());
        }
    }

    private int marketsOpened;

    @Override
    public void run(BenchRun bench) {
        int options = bench.options();
        int cuts = bench.size(50, 1);
        int factor = bench.size(10, 2);
        TickLoop loop = loop(options);
        Workload base = new Workload("1 market, " + options + " options, " + cuts + " cuts", 1, loop, cuts);
        List<Workload> larger = List.of(
                new Workload(factor + " times the ticks", 1, loop, factor * cuts),
                new Workload(factor + " times the instruments", 1, loop(factor * options), cuts),
                new Workload(factor + " times the markets", factor, loop, cuts));
        try (Node node = bench.startEmbeddedNode("volgrid.clock = ticks")) {
            measure(node, new Workload("warm-up", 1, loop, bench.size(1_500, 1)));
            for (int round = 0; round < bench.size(3, 1); round++) {
                measure(node, base);
                larger.forEach(workload -> measure(node, workload));
            }
        }
        bench.report.figure(base.name(), base.seconds(), "s");
        bench.report.figure("  heap that it keeps", base.megabytes(), "MB");
        for (Workload workload : larger) {
            bench.report.figure(workload.name(), workload.seconds(), "s");
            bench.report.atMost("  growth in time", workload.seconds.ratioTo(base.seconds), "times", 12);
            bench.report.figure("  heap that it keeps", workload.megabytes(), "MB");
        }
    }

    private static TickLoop loop(int options) {
        return new TickLoop(TickLoop.btcSpec(options, QUOTES_PER_OPTION * options), 4 * Millis.SECOND);
    }

    private void measure(Node node, Workload workload) {
        double heapBefore = BenchRun.liveHeapMegabytes();
        List<MarketFeeder> feeders = Stream.generate(() ->
                        MarketFeeder.open(node.grid(), new MarketId("sim" + marketsOpened++, "btc"), workload.loop()))
                .limit(workload.markets())
                .toList();
        workload.seconds().addValue(Timing.secondsOf(() -> {
            for (int cut = 0; cut < workload.cuts(); cut++) {
                feeders.forEach(feeder -> feeder.storeSteps(workload.loop(), 1));
            }
            feeders.forEach(MarketFeeder::finish);
        }));
        feeders.forEach(MarketFeeder::requireValues);
        // Let any checkpoint in progress finish, or it would count as retained heap.
        Timing.pauseMillis(Math.min(600, 12L * workload.cuts()));
        workload.megabytes().addValue(BenchRun.liveHeapMegabytes() - heapBefore);
    }
}
