package io.volgrid.ops.bench;

import io.volgrid.node.Node;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.Timing;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures ticks stored and applied per second, with every cut published, against {@link PerTickBaseline}. */
final class ThroughputBench implements Benchmark {
    private static final int STEPS_PER_BATCH = 10;

    /** Every option is requoted at each step. */
    private static final long STEP_MILLIS = 100;

    /** Simulated time per step, chosen so that about one quote in ten changes a dragged price. */
    private static final long MOVE_MILLIS = 3_000;

    @Override
    public void run(BenchRun bench) {
        List<TickLoop> loops = Stream.of("btc", "eth")
                .map(asset -> TickLoop.spec("sim", asset, TickLoop.START_MILLIS, bench.options(), bench.options()))
                .map(spec -> new TickLoop(spec.withStepMillis(MOVE_MILLIS), STEP_MILLIS, bench.size(10_000, 1_000)))
                .toList();
        for (BenchRun.DatabaseKind kind : BenchRun.DatabaseKind.values()) {
            try (Node node = InProcessCluster.startNode(bench.newDatabase(kind), "volgrid.clock = ticks")) {
                Sample ours = volgridRates(bench, node, loops, kind);
                bench.report.figure(kind.label + ": volgrid", ours, "ticks/s");
                Sample baseline = baselineRates(bench, node, loops, kind);
                bench.report.atLeast(kind.label + ": ratio", ours.ratioTo(baseline), "times", 5);
            }
        }
    }

    private static Sample volgridRates(BenchRun bench, Node node, List<TickLoop> loops, BenchRun.DatabaseKind kind) {
        List<MarketFeeder> feeders = loops.stream()
                .map(loop -> MarketFeeder.open(node.grid(), loop.market, loop))
                .toList();
        Sample rates = rates(bench, kind, deadlineNanos -> {
            Timing.inParallel(IntStream.range(0, loops.size())
                    .<Runnable>mapToObj(i -> () -> {
                        do {
                            feeders.get(i).storeSteps(loops.get(i), STEPS_PER_BATCH);
                        } while (System.nanoTime() - deadlineNanos < 0);
                        feeders.get(i).finish();
                    })
                    .toList());
            return feeders.stream().mapToLong(MarketFeeder::ticks).sum();
        });
        feeders.forEach(MarketFeeder::requireValues);
        return rates;
    }

    private static Sample baselineRates(BenchRun bench, Node node, List<TickLoop> loops, BenchRun.DatabaseKind kind) {
        PerTickBaseline baseline = new PerTickBaseline(node.system());
        loops.forEach(loop -> baseline.send(loop.opening(TickLoop.START_MILLIS)));
        AtomicLong steps = new AtomicLong();
        Sample rates = rates(bench, kind, deadlineNanos -> {
            do {
                long step = steps.getAndIncrement();
                loops.forEach(loop -> baseline.send(loop.step(step, TickLoop.START_MILLIS + step * loop.stepMillis)));
            } while (System.nanoTime() - deadlineNanos < 0);
            return baseline.finish();
        });
        bench.report.figure(kind.label + ": a message a tick, an event a price change", rates, "ticks/s");
        bench.report.figure(
                kind.label + ": ticks that changed a price", 100.0 * baseline.changes() / baseline.finish(), "%");
        return rates;
    }

    /** {@code round} works until the given deadline, drains, and returns the total of ticks done so far. */
    private static Sample rates(BenchRun bench, BenchRun.DatabaseKind kind, LongUnaryOperator round) {
        // The first database needs a longer warm-up, since the JIT compiler shares the busy cores.
        int warmUpMillis = bench.size(kind == BenchRun.DatabaseKind.EMBEDDED ? 25_000 : 5_000, 0);
        long done = round.applyAsLong(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(warmUpMillis));
        Sample rates = new Sample();
        while (rates.getN() < bench.size(3, 1)) {
            long startNanos = System.nanoTime();
            long before = done;
            done = round.applyAsLong(startNanos + TimeUnit.MILLISECONDS.toNanos(bench.size(2_000, 0)));
            rates.addValue((done - before) / Timing.secondsSince(startNanos));
        }
        return rates;
    }
}
