package io.volgrid.ops.bench;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.javadsl.Adapter;
import akka.dispatch.MonitorableThreadFactory;
import io.micrometer.core.instrument.Timer;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.node.api.ClusterMember;
import io.volgrid.node.store.Database;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.Timing;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures what limits scaling out: traffic between nodes, database writes, and the balance of shards and CPU. */
final class SpreadBench implements Benchmark {
    private static final String TRANSACTIONS = "SELECT txid_snapshot_xmax(txid_current_snapshot())";
    private static final String WAL_BYTES = "SELECT CAST(pg_current_wal_lsn() - '0/0' AS BIGINT)";
    private static final String EVENTS = "SELECT max(ordering) FROM event_journal";

    /** Running totals: counts by their label in the report, and each node's CPU time. */
    private record Totals(Map<String, Double> counts, List<Double> cpuMillis) {}

    @Override
    public void run(BenchRun bench) {
        int markets = bench.size(8, 2);
        long intervalMillis = bench.size(1_000, 200);
        long lengthMillis = Millis.ceil(bench.loadMillis(8_000, 400), intervalMillis);
        List<TickLoop> loops = LiveLoad.loops(bench, markets, bench.options(), bench.size(20_000, 500));
        for (int count : bench.isBrief() ? List.of(2) : List.of(1, 2, 3, 5)) {
            String settings = CountingSerializer.SETTINGS + "\nvolgrid.every = " + intervalMillis + "ms";
            try (InProcessCluster nodes =
                    InProcessCluster.start(count, bench.newDatabase(BenchRun.DatabaseKind.POSTGRES), settings)) {
                LiveLoad load = new LiveLoad(nodes.grids(), loops);
                try (load) {
                    Timing.pauseMillis(bench.size(count == 1 ? 15_000 : 12_000, 0));
                    // Start late in an interval, when no cut is in flight, so that whole cuts are counted.
                    long startMillis = Millis.ceil(System.currentTimeMillis() + intervalMillis / 4, intervalMillis)
                            - intervalMillis / 4;
                    Timing.pauseUntil((double) startMillis);
                    Totals before = totals(nodes);
                    Timing.pauseUntil((double) (startMillis + lengthMillis));
                    double cuts = (double) markets * lengthMillis / intervalMillis;
                    describe(bench.report, nodes, before, totals(nodes), cuts);
                }
            }
        }
    }

    private static void describe(BenchReport report, InProcessCluster nodes, Totals before, Totals after, double cuts) {
        report.row(nodes.all().size() + (nodes.all().size() == 1 ? " node" : " nodes"), "");
        after.counts()
                .forEach((what, total) -> report.figure(
                        "  " + what, (total - before.counts().getOrDefault(what, 0.0)) / cuts, "a market's cut"));
        Stream<String> cpuMillis = IntStream.range(0, nodes.all().size())
                .mapToObj(i -> BenchReport.number((after.cpuMillis.get(i) - before.cpuMillis.get(i)) / cuts));
        byNode(report, "actors' CPU ms a market's cut", cpuMillis);
        List<ClusterMember> members =
                nodes.first().grid().members().toCompletableFuture().join();
        List<ClusterMember> inOrder = nodes.all().stream()
                .map(node -> "127.0.0.1:" + node.system().address().getPort().orElseThrow())
                .flatMap(address ->
                        members.stream().filter(member -> member.address().equals(address)))
                .toList();
        byNode(
                report,
                "shards of instruments",
                inOrder.stream().map(m -> m.shards().getOrDefault("instrument", 0)));
        for (String type : List.of("market", "instrument", "expiry", "index")) {
            byNode(
                    report,
                    type + " entities",
                    inOrder.stream().map(m -> m.entities().getOrDefault(type, 0)));
        }
    }

    private static void byNode(BenchReport report, String what, Stream<?> figures) {
        report.row("  " + what + ", by node", figures.map(String::valueOf).collect(Collectors.joining(" / ")));
    }

    private static Totals totals(InProcessCluster nodes) {
        Map<String, Double> counts = new LinkedHashMap<>();
        for (Node node : nodes.all()) {
            CountingSerializer serializer = CountingSerializer.of(node);
            counts.merge("messages between nodes", serializer.messages.doubleValue(), Double::sum);
            counts.merge("their bytes, without framing", serializer.bytes.doubleValue(), Double::sum);
            Timer commits = node.grid().meters().timer("volgrid.store.write", "kind", "values");
            counts.merge("commits of values", (double) commits.count(), Double::sum);
        }
        Database database = nodes.first().store().database();
        counts.put("events of ticks and cuts", database.read(sql -> (double) sql.number(EVENTS)));
        counts.put("all writing transactions", database.read(sql -> (double) sql.number(TRANSACTIONS)));
        counts.put("bytes of write-ahead log", database.read(sql -> (double) sql.number(WAL_BYTES)));
        return new Totals(
                counts, nodes.all().stream().map(SpreadBench::cpuMillis).toList());
    }

    /** Nodes here share thread names, so a node's threads are found by its actor system's exception handler. */
    @SuppressWarnings("ReferenceEquality")
    private static double cpuMillis(Node node) {
        ExtendedActorSystem system = (ExtendedActorSystem) Adapter.toClassic(node.system());
        Thread.UncaughtExceptionHandler own = ((MonitorableThreadFactory) system.threadFactory()).exceptionHandler();
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getUncaughtExceptionHandler() == own)
                .mapToDouble(thread ->
                        Math.max(0, ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId())) / 1e6)
                .sum();
    }
}
