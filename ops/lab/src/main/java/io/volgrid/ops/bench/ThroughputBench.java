package io.volgrid.ops.bench;

import io.volgrid.node.Node;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Ticks stored and applied a second, with every cut published, against the textbook design. */
final class ThroughputBench implements Benchmark {
    private static final int STEPS_PER_BATCH = 10;

    /** Every option is requoted at each step. */
    private static final long STEP_MILLIS = 100;

    /** How far the simulated market moves in a step, which has about one quote in ten change a dragged price. */
    private static final long MOVE_MILLIS = 3_000;

    @Override
    public void run(BenchRun bench) {
        List<TickLoop> tapes = Stream.of("btc", "eth")
                .map(asset -> TickLoop.spec("", asset, TickLoop.PAST_MILLIS, bench.options(), bench.options()))
                .map(spec -> new TickLoop(spec.withStepMillis(MOVE_MILLIS), STEP_MILLIS, bench.size(10_000, 1_000)))
                .toList();
        for (BenchRun.Storing storing : BenchRun.Storing.values()) {
            try (Node node = InProcessCluster.one(bench.newDatabase(storing), "volgrid.clock = ticks")) {
                Sample ours = volgrid(bench, node, tapes, storing);
                bench.report.figure(storing.label + ": volgrid", ours, "ticks/s");
                Sample baseline = textbook(bench, node, tapes, storing);
                bench.report.atLeast(storing.label + ": ratio", ours.median() / baseline.median(), "times", 5);
            }
        }
    }

    private static Sample volgrid(BenchRun bench, Node node, List<TickLoop> tapes, BenchRun.Storing storing) {
        List<MarketFeeder> feeders = tapes.stream()
                .map(tape -> MarketFeeder.open(node.grid(), tape.market, tape))
                .toList();
        Sample rates = rates(bench, storing, deadlineNanos -> {
            Timing.together(IntStream.range(0, tapes.size())
                    .<Runnable>mapToObj(i -> () -> {
                        do {
                            feeders.get(i).play(tapes.get(i), STEPS_PER_BATCH);
                        } while (System.nanoTime() - deadlineNanos < 0);
                        feeders.get(i).finish();
                    })
                    .toList());
            return feeders.stream().mapToLong(MarketFeeder::ticks).sum();
        });
        feeders.forEach(MarketFeeder::requireValues);
        return rates;
    }

    private static Sample textbook(BenchRun bench, Node node, List<TickLoop> tapes, BenchRun.Storing storing) {
        PerTickBaseline textbook = new PerTickBaseline(node.system());
        tapes.forEach(tape -> textbook.send(tape.opening(TickLoop.PAST_MILLIS)));
        AtomicLong steps = new AtomicLong();
        Sample rates = rates(bench, storing, deadlineNanos -> {
            do {
                long step = steps.getAndIncrement();
                tapes.forEach(tape -> textbook.send(tape.step(step, TickLoop.PAST_MILLIS + step * tape.stepMillis)));
            } while (System.nanoTime() - deadlineNanos < 0);
            return textbook.finish();
        });
        bench.report.figure(storing.label + ": a message a tick, an event a price change", rates, "ticks/s");
        bench.report.figure(
                storing.label + ": ticks that changed a price", 100.0 * textbook.changes() / textbook.finish(), "%");
        return rates;
    }

    /** {@code round} works until a deadline, finishes what it began, and returns all the ticks done so far. */
    private static Sample rates(BenchRun bench, BenchRun.Storing storing, LongUnaryOperator round) {
        // The first database also waits for the compiler, which shares the busy cores.
        int warmUpMillis = bench.size(storing == BenchRun.Storing.EMBEDDED ? 25_000 : 5_000, 0);
        long done = round.applyAsLong(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(warmUpMillis));
        Sample rates = new Sample();
        while (rates.count() < bench.size(3, 1)) {
            long startNanos = System.nanoTime();
            long before = done;
            done = round.applyAsLong(startNanos + TimeUnit.MILLISECONDS.toNanos(bench.size(2_000, 0)));
            rates.add((done - before) / Timing.secondsSince(startNanos));
        }
        return rates;
    }
}
