package io.volgrid.ops.bench;

import io.volgrid.node.Node;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Ticks stored and applied a second, with every cut published, against the textbook design. */
final class Throughput implements Benchmark {
    private static final int STEPS_PER_BATCH = 10;

    /** Every option is requoted at each step. */
    private static final long STEP_MILLIS = 100;

    /** How far the simulated market moves in a step, which has about one quote in ten change a dragged price. */
    private static final long MOVE_MILLIS = 3_000;

    @Override
    public void run(Bench bench) {
        List<Tape> tapes = Stream.of("btc", "eth")
                .map(asset -> Tape.spec("", asset, Tape.PAST_MILLIS, bench.options(), bench.options()))
                .map(spec -> new Tape(spec.withStepMillis(MOVE_MILLIS), STEP_MILLIS, bench.size(10_000, 1_000)))
                .toList();
        for (Bench.Storing storing : Bench.Storing.values()) {
            try (Node node = InProcessCluster.one(bench.newDatabase(storing), "volgrid.clock = ticks")) {
                Sample ours = volgrid(bench, node, tapes, storing);
                bench.report.figure(storing.label + ": volgrid", ours, "ticks/s");
                Sample baseline = textbook(bench, node, tapes, storing);
                bench.report.atLeast(storing.label + ": ratio", ours.median() / baseline.median(), "times", 5);
            }
        }
    }

    private static Sample volgrid(Bench bench, Node node, List<Tape> tapes, Bench.Storing storing) {
        List<Feeder> feeders = tapes.stream()
                .map(tape -> Feeder.open(node.grid(), tape.market, tape))
                .toList();
        Sample rates = rates(bench, storing, deadlineNanos -> {
            Time.together(IntStream.range(0, tapes.size())
                    .<Runnable>mapToObj(i -> () -> {
                        do {
                            feeders.get(i).play(tapes.get(i), STEPS_PER_BATCH);
                        } while (System.nanoTime() - deadlineNanos < 0);
                        feeders.get(i).finish();
                    })
                    .toList());
            return feeders.stream().mapToLong(Feeder::ticks).sum();
        });
        feeders.forEach(Feeder::requireValues);
        return rates;
    }

    private static Sample textbook(Bench bench, Node node, List<Tape> tapes, Bench.Storing storing) {
        Textbook textbook = new Textbook(node.system());
        tapes.forEach(tape -> textbook.send(tape.opening(Tape.PAST_MILLIS)));
        AtomicLong steps = new AtomicLong();
        Sample rates = rates(bench, storing, deadlineNanos -> {
            do {
                long step = steps.getAndIncrement();
                tapes.forEach(tape -> textbook.send(tape.step(step, Tape.PAST_MILLIS + step * tape.stepMillis)));
            } while (System.nanoTime() - deadlineNanos < 0);
            return textbook.finish();
        });
        bench.report.figure(storing.label + ": a message a tick, an event a price change", rates, "ticks/s");
        bench.report.figure(
                storing.label + ": ticks that changed a price", 100.0 * textbook.changes() / textbook.finish(), "%");
        return rates;
    }

    /** {@code round} works until a deadline, finishes what it began, and returns all the ticks done so far. */
    private static Sample rates(Bench bench, Bench.Storing storing, LongUnaryOperator round) {
        // The first database also waits for the compiler, which shares the busy cores.
        int warmUpMillis = bench.size(storing == Bench.Storing.EMBEDDED ? 25_000 : 5_000, 0);
        long done = round.applyAsLong(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(warmUpMillis));
        Sample rates = new Sample();
        while (rates.count() < bench.size(3, 1)) {
            long startNanos = System.nanoTime();
            long before = done;
            done = round.applyAsLong(startNanos + TimeUnit.MILLISECONDS.toNanos(bench.size(2_000, 0)));
            rates.add((done - before) / Time.secondsSince(startNanos));
        }
        return rates;
    }
}
