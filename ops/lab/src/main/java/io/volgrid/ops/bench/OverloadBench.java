package io.volgrid.ops.bench;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.store.Database;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Location;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.ops.harness.Timing;
import io.volgrid.protocol.stored.MarketEvent;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;

/**
 * Sends twice its capacity over HTTP to a node process with a small heap, then kills the node. Its database must hold
 * exactly the ticks that it acknowledged.
 */
final class OverloadBench implements Benchmark {
    private static final MarketId MARKET = MarketId.parse("sim-btc");
    private static final int CAPACITY_CLIENTS = 4;
    private static final int HEAP_MEGABYTES = 384;

    private final Map<Integer, LongAdder> repliesByStatus = new ConcurrentHashMap<>();
    private final int port = Scratch.freePort();
    private byte[] head = {};
    private byte[] body = {};

    @Override
    public void run(BenchRun bench) throws IOException {
        Path folder = bench.newFolder();
        Path data = folder.resolve("data");
        List<Tick> ticks = prepareBatch(bench);
        List<String> flags = bench.isBrief()
                ? NodeProcess.LIGHT_JVM
                : List.of("-Xmx" + HEAP_MEGABYTES + "m", "-XX:+ExitOnOutOfMemoryError");
        Path settings = Files.writeString(
                folder.resolve("node.conf"), bench.isBrief() ? "volgrid.store.ticks-under-way = 500" : "");
        List<String> serve = List.of("serve", "--port=" + port, "--data=" + data, "--config=" + settings);
        try (NodeProcess node = NodeProcess.start(flags, Map.of(), folder.resolve("log"), serve)) {
            Timing.awaitSlowly("the node is ready", NodeClient.onPort(port)::isReady);
            capacity(bench.size(8_000, 0));
            double capacity = capacity(bench.size(4_000, 100));
            bench.report.figure("capacity over HTTP", capacity * ticks.size(), "ticks/s");
            long storedBefore = count(200);
            long refusedBefore = count(429);
            long millis = Math.min(bench.loadMillis(20_000, 100), 5 * Millis.MINUTE);
            long batches = Math.max(16, (long) (2 * capacity * millis / 1e3));
            Delays delays = new Delays();
            double seconds = Timing.secondsOf(
                    () -> flood(bench.size(512, 16), batches, bench.isBrief() ? 0 : 500 / capacity, delays));
            bench.report.figure("offered", batches * ticks.size() / seconds, "ticks/s");
            bench.report.figure("stored meanwhile", (count(200) - storedBefore) * ticks.size() / seconds, "ticks/s");
            bench.report.figure("answered with 429", 100.0 * (count(429) - refusedBefore) / batches, "%");
            bench.report.figure("a batch's due time to its answer", delays);
            LabFailure.unless(node.isAlive(), "the node died: " + Files.readString(folder.resolve("log")));
            CommandRunner.peakResidentMegabytes(node.pid())
                    .ifPresent(peak -> bench.report.figure(
                            "most resident memory, with a " + HEAP_MEGABYTES + " MB heap", peak, "MB"));
        }
        LabFailure.unless(
                Set.of(200, 429).containsAll(repliesByStatus.keySet()), "the node answered " + repliesByStatus);
        long stored = storedTicks(data);
        long acknowledged = count(200) * ticks.size();
        LabFailure.unless(stored == acknowledged, acknowledged + " ticks were acknowledged, but " + stored + " stored");
        bench.report.figure("acknowledged, and all stored after kill -9", (double) stored, "ticks");
    }

    /** Every POST can use the same body, since on the wall clock a late tick counts toward the open cut. */
    private List<Tick> prepareBatch(BenchRun bench) {
        long nowMillis = System.currentTimeMillis();
        TickLoop loop = new TickLoop(
                TickLoop.spec("sim", "btc", nowMillis, bench.options(), bench.size(2_000, 200)), Millis.SECOND);
        List<Tick> ticks = loop.step(0, nowMillis);
        body = ticks.stream()
                .map(tick -> TickLines.write(tick, null) + "\n")
                .collect(Collectors.joining())
                .getBytes(StandardCharsets.UTF_8);
        head = RawHttpClient.requestHead("POST", "/v1/markets/" + MARKET + "/ticks", body.length);
        return ticks;
    }

    /** Batches stored per second, when a few clients each wait for a reply before sending again. */
    private double capacity(long millis) {
        long before = count(200);
        double seconds = RawHttpClient.repeat(port, CAPACITY_CLIENTS, millis, this::post);
        return (count(200) - before) / seconds;
    }

    /** Sends the batches on a fixed schedule, and times each from when it was due. */
    private void flood(int clients, long batches, double gapMillis, Delays delays) {
        AtomicLong next = new AtomicLong();
        double startMillis = Timing.nowMillis();
        RawHttpClient.inParallel(port, clients, client -> {
            for (long batch = next.getAndIncrement(); batch < batches; batch = next.getAndIncrement()) {
                double dueMillis = startMillis + batch * gapMillis;
                Timing.pauseUntil(dueMillis);
                post(client);
                delays.addMillis(Timing.nowMillis() - dueMillis);
            }
        });
    }

    private void post(RawHttpClient client) {
        int status = client.send(head, body).status();
        repliesByStatus.computeIfAbsent(status, unused -> new LongAdder()).increment();
    }

    private long count(int status) {
        return repliesByStatus.getOrDefault(status, new LongAdder()).sum();
    }

    private static long storedTicks(Path data) {
        try (Database database = Database.openReadOnly(new Location.Folder(data))) {
            LongAdder ticks = new LongAdder();
            new Journal(database).forEach(MARKET, 1, numbered -> {
                if (numbered.event() instanceof MarketEvent.Appended appended) {
                    ticks.add(appended.entries().ticks().stream()
                            .filter(tick -> !(tick instanceof Tick.Clock || tick instanceof Tick.Settings))
                            .count());
                }
            });
            return ticks.sum();
        }
    }
}
