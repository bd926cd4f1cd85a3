package io.volgrid.ops.bench;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import java.util.List;

/** From a node's start to its first new value, on a history and on ten times as much. Java is already running. */
final class RestartBench implements Benchmark {
    private static final String SETTINGS = "volgrid.clock = ticks";
    private static final int CUTS_PER_BATCH = 5;

    private static final class Past {
        final Config database;
        final Sample seconds = new Sample();
        long ticks;
        long timeMillis;

        Past(Config database) {
            this.database = database;
        }
    }

    @Override
    public void run(BenchRun bench) {
        TickLoop tape = new TickLoop(
                TickLoop.spec("", "btc", TickLoop.PAST_MILLIS, bench.size(500, 400), bench.size(2_000, 50)),
                10 * Millis.SECOND);
        int batches = bench.size(100, 1);
        List<Past> pasts = List.of(fill(bench, tape, batches), fill(bench, tape, 10 * batches));
        for (int round = 0; round < bench.size(5, 1); round++) {
            pasts.forEach(past -> restart(past, tape));
        }
        pasts.forEach(
                past -> bench.report.figure("on " + BenchReport.number((double) past.ticks) + " ticks", past.seconds, "s"));
        bench.report.atMost(
                "ratio", pasts.get(1).seconds.median() / pasts.get(0).seconds.median(), "times", 1.5);
    }

    private static Past fill(BenchRun bench, TickLoop tape, int batches) {
        Past past = new Past(bench.newDatabase(BenchRun.Storing.EMBEDDED));
        try (Node node = InProcessCluster.one(past.database, SETTINGS)) {
            MarketFeeder feeder = MarketFeeder.open(node.grid(), tape.market, tape);
            for (int batch = 0; batch < batches; batch++) {
                feeder.play(tape, CUTS_PER_BATCH);
            }
            feeder.finish();
            past.ticks = feeder.ticks();
            past.timeMillis = feeder.timeMillis();
        }
        return past;
    }

    private static void restart(Past past, TickLoop tape) {
        long startNanos = System.nanoTime();
        try (Node node = InProcessCluster.one(past.database, SETTINGS)) {
            past.timeMillis += tape.stepMillis;
            MarketFeeder feeder = new MarketFeeder(node.grid(), tape.market);
            feeder.store(tape.step(0, past.timeMillis));
            feeder.finish();
            past.seconds.add(Timing.secondsSince(startNanos));
            feeder.requireValues();
        }
    }
}
