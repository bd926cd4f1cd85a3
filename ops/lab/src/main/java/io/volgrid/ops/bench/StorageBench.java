package io.volgrid.ops.bench;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.Node;
import io.volgrid.node.store.Database;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.protocol.files.TickFiles;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What a tick and a value take in the database, indexes and checkpoints included, against gzipped tick lines. */
final class StorageBench implements Benchmark {
    private static final int PUSH_BATCH_TICKS = 10_000;
    private static final List<String> TICK_TABLES =
            List.of("event_journal", "event_tag", "snapshot", "market_checkpoint");

    /** Ticks in the batches in which they reach a node. */
    private record Input(String name, MarketId market, String settings, Consumer<Consumer<List<Tick>>> batches) {}

    @Override
    public void run(BenchRun bench) throws IOException {
        Input pushed = pushed(bench);
        for (Input input : bench.isBrief() ? List.of(pushed) : List.of(pushed, live(bench))) {
            bench.report.row(input.name(), "");
            double baseline = gzippedBytesATick(bench, input);
            bench.report.figure("  gzipped tick lines", baseline, "bytes a tick");
            for (BenchRun.Storing storing : BenchRun.Storing.values()) {
                store(bench, input, storing, baseline);
            }
        }
        retain(bench);
    }

    private static Input pushed(BenchRun bench) throws IOException {
        List<String> files =
                BenchInputs.days(bench, "btc").stream().map(Path::toString).toList();
        return new Input(
                BenchInputs.label(bench) + " BTC, pushed, 5 m cuts",
                MarketId.parse("deribit-btc"),
                "volgrid.every = 5m",
                out -> {
                    try (TickFiles reader = TickFiles.open(files, ReadOptions.DEFAULT)) {
                        List<Tick> batch = new ArrayList<>();
                        for (MarketTick next = reader.next(); next != null; next = reader.next()) {
                            if (batch.size() == PUSH_BATCH_TICKS) {
                                out.accept(batch);
                                batch = new ArrayList<>();
                            }
                            batch.add(next.tick());
                        }
                        out.accept(batch);
                    }
                });
    }

    /** Not from a tape, whose repeats would flatter any compression. */
    private static Input live(BenchRun bench) {
        SimSpec spec = TickLoop.spec("", "btc", TickLoop.PAST_MILLIS, bench.options(), bench.size(5_000, 500))
                .withDepth(3)
                .withStepMillis(LiveLoad.BATCH_MILLIS);
        return new Input("simulated books, a batch every 40 ms, 1 s cuts", spec.market(), "", out -> {
            Simulator simulator = new Simulator(spec);
            for (int batch = 0; batch < bench.size(3_000, 50); batch++) {
                out.accept(simulator.step());
            }
        });
    }

    private static double gzippedBytesATick(BenchRun bench, Input input) throws IOException {
        Path file = bench.newFolder().resolve("ticks.jsonl.gz");
        AtomicLong ticks = new AtomicLong();
        try (PrintWriter out = BenchInputs.gzipWriter(file)) {
            input.batches().accept(batch -> {
                batch.forEach(tick -> out.append(TickLines.write(tick, null)).append('\n'));
                ticks.addAndGet(batch.size());
            });
        }
        return Files.size(file) / ticks.doubleValue();
    }

    private static void store(BenchRun bench, Input input, BenchRun.Storing storing, double baseline) throws IOException {
        Config settings = bench.newDatabase(storing);
        try (Node node = InProcessCluster.one(settings, "volgrid.clock = ticks\n" + input.settings())) {
            MarketFeeder feeder = feed(node, input);
            Database database = node.store().database();
            double perTick = TICK_TABLES.stream()
                            .mapToDouble(table -> bytes(database, table))
                            .sum()
                    / feeder.ticks();
            String label = "  " + storing.label + ": ";
            bench.report.atMost(label + "ticks", perTick, "bytes a tick", baseline);
            bench.report.figure(
                    label + "their events' payload alone",
                    number(database, "SELECT sum(length(event_payload)) FROM event_journal") / feeder.ticks(),
                    "bytes a tick");
            bench.report.figure(
                    label + "values",
                    bytes(database, "index_value") / number(database, "SELECT count(*) FROM index_value"),
                    "bytes a value");
            if (database.isEmbedded()) {
                describeFile(bench, label, settings, database);
            }
        }
    }

    private static void retain(BenchRun bench) throws IOException {
        TickLoop tape = new TickLoop(
                TickLoop.spec("", "btc", TickLoop.PAST_MILLIS, bench.options(), bench.size(10_000, 200)), 10 * Millis.SECOND);
        int cuts = bench.size(600, 20);
        Config settings = bench.newDatabase(BenchRun.Storing.EMBEDDED);
        String retention = "volgrid { clock = ticks, retention = " + cuts / 10 + "s }\n"
                + (bench.isBrief() ? "volgrid.store.checkpoint-cuts = 2" : "");
        try (Node node = InProcessCluster.one(settings, retention)) {
            MarketFeeder feeder = MarketFeeder.open(node.grid(), tape.market, tape);
            BenchFailure.await("ticks have been trimmed", () -> {
                feeder.play(tape, 1);
                return feeder.timeMillis() - TickLoop.PAST_MILLIS >= cuts * Millis.SECOND
                        && node.store().journal().firstSequence(tape.market) > 1;
            });
            feeder.finish();
            Timing.pauseMillis(bench.size(2_000, 0));
            bench.report.row("after a retention of a tenth of the ticks", "");
            describeFile(bench, "  embedded: ", settings, node.store().database());
        }
    }

    private static MarketFeeder feed(Node node, Input input) {
        MarketFeeder feeder = new MarketFeeder(node.grid(), input.market());
        input.batches().accept(feeder::store);
        feeder.finish();
        feeder.requireValues();
        return feeder;
    }

    /** The whole folder of a running node, write-ahead log included, against the bytes of its rows. */
    private static void describeFile(BenchRun bench, String label, Config settings, Database database) throws IOException {
        double live = number(
                database, "SELECT sum(payload) FROM dbstat JOIN sqlite_master USING (name) WHERE type = 'table'");
        try (Stream<Path> files = Files.list(Path.of(settings.getString("volgrid.data")))) {
            double onDisk =
                    files.mapToDouble(file -> (double) file.toFile().length()).sum();
            bench.report.atMost(
                    label + "files against " + BenchReport.number(live / 1e6) + " MB of live rows",
                    onDisk / live,
                    "times",
                    3);
        }
    }

    private static double bytes(Database database, String table) {
        return database.read(sql -> (double) sql.number(
                database.isEmbedded()
                        ? "SELECT sum(pgsize) FROM dbstat JOIN sqlite_master USING (name) WHERE tbl_name = ?"
                        : "SELECT pg_total_relation_size(to_regclass(?))",
                table));
    }

    private static double number(Database database, String query) {
        return database.read(sql -> (double) sql.number(query));
    }
}
