package io.volgrid.ops.bench;

import com.typesafe.config.Config;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.Node;
import io.volgrid.node.store.Database;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.Timing;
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

/** Measures bytes stored per tick and value, with indexes and checkpoints, against gzipped tick lines. */
final class StorageBench implements Benchmark {
    private static final int PUSH_BATCH_TICKS = 10_000;
    private static final List<String> TICK_TABLES =
            List.of("event_journal", "event_tag", "snapshot", "market_checkpoint");

    /** A source of ticks. {@code batches} passes each batch to the consumer that it is given. */
    private record Input(String name, MarketId market, String settings, Consumer<Consumer<List<Tick>>> batches) {}

    @Override
    public void run(BenchRun bench) throws IOException {
        Input pushed = pushed(bench);
        for (Input input : bench.isBrief() ? List.of(pushed) : List.of(pushed, live(bench))) {
            bench.report.row(input.name(), "");
            double baseline = gzippedBytesPerTick(bench, input);
            bench.report.figure("  gzipped tick lines", baseline, "bytes a tick");
            for (BenchRun.DatabaseKind kind : BenchRun.DatabaseKind.values()) {
                store(bench, input, kind, baseline);
            }
        }
        measureRetention(bench);
    }

    private static Input pushed(BenchRun bench) throws IOException {
        List<String> files =
                BenchInputs.days(bench, "btc").stream().map(Path::toString).toList();
        String name = BenchInputs.label(bench) + " BTC, pushed, 5 m cuts";
        return new Input(name, MarketId.parse("deribit-btc"), "volgrid.every = 5m", out -> {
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

    /** Runs the simulator itself, because the repeats of a {@link TickLoop} would compress unrealistically well. */
    private static Input live(BenchRun bench) {
        SimSpec spec = TickLoop.btcSpec(bench.options(), bench.size(5_000, 500))
                .withDepth(3)
                .withStepMillis(LiveLoad.BATCH_MILLIS);
        return new Input("simulated books, a batch every 40 ms, 1 s cuts", spec.market(), "", out -> {
            Simulator simulator = new Simulator(spec);
            for (int batch = 0; batch < bench.size(3_000, 50); batch++) {
                out.accept(simulator.step());
            }
        });
    }

    private static double gzippedBytesPerTick(BenchRun bench, Input input) throws IOException {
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

    private static void store(BenchRun bench, Input input, BenchRun.DatabaseKind kind, double baseline)
            throws IOException {
        Config settings = bench.newDatabase(kind);
        try (Node node = InProcessCluster.startNode(settings, "volgrid.clock = ticks\n" + input.settings())) {
            MarketFeeder feeder = new MarketFeeder(node.grid(), input.market());
            input.batches().accept(feeder::store);
            feeder.finish();
            feeder.requireValues();
            Database database = node.store().database();
            double tickBytes = TICK_TABLES.stream()
                    .mapToDouble(table -> bytes(database, table))
                    .sum();
            double payloadBytes = number(database, "SELECT sum(length(event_payload)) FROM event_journal");
            double values = number(database, "SELECT count(*) FROM index_value");
            String label = "  " + kind.label + ": ";
            bench.report.atMost(label + "ticks", tickBytes / feeder.ticks(), "bytes a tick", baseline);
            bench.report.figure(label + "their events' payload alone", payloadBytes / feeder.ticks(), "bytes a tick");
            bench.report.figure(label + "values", bytes(database, "index_value") / values, "bytes a value");
            if (database.isEmbedded()) {
                reportFileSize(bench, label, settings, database);
            }
        }
    }

    private static void measureRetention(BenchRun bench) throws IOException {
        TickLoop loop = new TickLoop(TickLoop.btcSpec(bench.options(), bench.size(10_000, 200)), 10 * Millis.SECOND);
        int cuts = bench.size(600, 20);
        Config settings = bench.newDatabase(BenchRun.DatabaseKind.EMBEDDED);
        String retention = "volgrid { clock = ticks, retention = " + cuts / 10 + "s }\n"
                + (bench.isBrief() ? "volgrid.store.checkpoint-cuts = 2" : "");
        try (Node node = InProcessCluster.startNode(settings, retention)) {
            MarketFeeder feeder = MarketFeeder.open(node.grid(), loop.market, loop);
            Timing.await("ticks have been trimmed", () -> {
                feeder.storeSteps(loop, 1);
                return feeder.timeMillis() - TickLoop.START_MILLIS >= cuts * Millis.SECOND
                        && node.store().journal().firstSequence(loop.market) > 1;
            });
            feeder.finish();
            Timing.pauseMillis(bench.size(2_000, 0));
            bench.report.row("after a retention of a tenth of the ticks", "");
            reportFileSize(bench, "  embedded: ", settings, node.store().database());
        }
    }

    /** Compares the size of a running node's data folder, write-ahead log included, with the bytes of its rows. */
    private static void reportFileSize(BenchRun bench, String label, Config settings, Database database)
            throws IOException {
        double live = number(
                database, "SELECT sum(payload) FROM dbstat JOIN sqlite_master USING (name) WHERE type = 'table'");
        try (Stream<Path> files = Files.list(Path.of(settings.getString("volgrid.data")))) {
            double onDisk =
                    files.mapToDouble(file -> (double) file.toFile().length()).sum();
            String what = label + "files against " + BenchReport.number(live / 1e6) + " MB of live rows";
            bench.report.atMost(what, onDisk / live, "times", 3);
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
