package io.volgrid.ops.bench;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import java.util.List;
import java.util.stream.Stream;

/** A node's time and heap at ten times the ticks, the instruments or the markets. */
final class GrowthBench implements Benchmark {
    private static final int QUOTES_PER_OPTION = 5;

    /** Each option is quoted five times a cut, so ten times the instruments or markets is ten times the ticks too. */
    private record Shape(String name, int markets, TickLoop tape, int cuts, Sample seconds, Sample megabytes) {
        Shape(String name, int markets, TickLoop tape, int cuts) {
            this(name, markets, tape, cuts, new Sample(), new Sample());
        }
    }

    private int opened;

    @Override
    public void run(BenchRun bench) {
        int options = bench.options();
        int cuts = bench.size(50, 1);
        int times = bench.size(10, 2);
        TickLoop tape = tape(options);
        Shape base = new Shape("1 market, " + options + " options, " + cuts + " cuts", 1, tape, cuts);
        List<Shape> larger = List.of(
                new Shape(times + " times the ticks", 1, tape, times * cuts),
                new Shape(times + " times the instruments", 1, tape(times * options), cuts),
                new Shape(times + " times the markets", times, tape, cuts));
        try (Node node = InProcessCluster.one(bench.newDatabase(BenchRun.Storing.EMBEDDED), "volgrid.clock = ticks")) {
            measure(node, new Shape("warm-up", 1, tape, bench.size(1_500, 1)));
            for (int round = 0; round < bench.size(3, 1); round++) {
                measure(node, base);
                larger.forEach(shape -> measure(node, shape));
            }
        }
        bench.report.figure(base.name(), base.seconds(), "s");
        bench.report.figure("  heap that it keeps", base.megabytes(), "MB");
        for (Shape shape : larger) {
            bench.report.figure(shape.name(), shape.seconds(), "s");
            bench.report.atMost(
                    "  growth in time",
                    shape.seconds().median() / base.seconds().median(),
                    "times",
                    12);
            bench.report.figure("  heap that it keeps", shape.megabytes(), "MB");
        }
    }

    private static TickLoop tape(int options) {
        return new TickLoop(
                TickLoop.spec("", "btc", TickLoop.PAST_MILLIS, options, QUOTES_PER_OPTION * options), 4 * Millis.SECOND);
    }

    private void measure(Node node, Shape shape) {
        double heapBefore = BenchRun.liveHeapMegabytes();
        List<MarketFeeder> feeders = Stream.generate(
                        () -> MarketFeeder.open(node.grid(), new MarketId("sim" + opened++, "btc"), shape.tape()))
                .limit(shape.markets())
                .toList();
        shape.seconds().add(Timing.secondsOf(() -> {
            for (int cut = 0; cut < shape.cuts(); cut++) {
                feeders.forEach(feeder -> feeder.play(shape.tape(), 1));
            }
            feeders.forEach(MarketFeeder::finish);
        }));
        feeders.forEach(MarketFeeder::requireValues);
        // A checkpoint that is still being made would count as heap.
        Timing.pauseMillis(Math.min(600, 12L * shape.cuts()));
        shape.megabytes().add(BenchRun.liveHeapMegabytes() - heapBefore);
    }
}
