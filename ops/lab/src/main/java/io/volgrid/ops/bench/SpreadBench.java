package io.volgrid.ops.bench;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.javadsl.Adapter;
import akka.dispatch.MonitorableThreadFactory;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.node.api.ClusterMember;
import io.volgrid.node.store.Database;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What decides how a cluster scales: traffic between nodes, database writes, and how evenly shards and work fall. */
final class SpreadBench implements Benchmark {
    private static final String TRANSACTIONS = "SELECT txid_snapshot_xmax(txid_current_snapshot())";
    private static final String WAL_BYTES = "SELECT CAST(pg_current_wal_lsn() - '0/0' AS BIGINT)";
    private static final String EVENTS = "SELECT max(ordering) FROM event_journal";

    /** Running totals by their names. */
    private record Totals(Map<String, Double> counts, List<Double> cpuMillis) {}

    @Override
    public void run(BenchRun bench) {
        int markets = bench.size(8, 2);
        long intervalMillis = bench.size(1_000, 200);
        long lengthMillis = Millis.ceil(bench.loadMillis(8_000, 400), intervalMillis);
        List<TickLoop> tapes = LiveLoad.tapes(bench, markets, bench.options(), bench.size(20_000, 500));
        for (int count : bench.isBrief() ? List.of(2) : List.of(1, 2, 3, 5)) {
            String settings = CountingSerializer.SETTINGS + "\nvolgrid.every = " + intervalMillis + "ms";
            try (InProcessCluster nodes =
                    InProcessCluster.start(count, bench.newDatabase(BenchRun.Storing.POSTGRES), settings)) {
                LiveLoad load = new LiveLoad(nodes.grids(), tapes);
                try (load) {
                    Timing.pauseMillis(bench.size(count == 1 ? 15_000 : 12_000, 0));
                    // Late in an interval, so that whole cuts are counted.
                    long startMillis = Millis.ceil(System.currentTimeMillis() + intervalMillis / 4, intervalMillis)
                            - intervalMillis / 4;
                    Timing.pauseUntil((double) startMillis);
                    Totals before = totals(nodes);
                    Timing.pauseUntil((double) (startMillis + lengthMillis));
                    describe(
                            bench.report,
                            nodes,
                            before,
                            totals(nodes),
                            (double) markets * lengthMillis / intervalMillis);
                }
            }
        }
    }

    private static void describe(BenchReport report, InProcessCluster nodes, Totals before, Totals after, double cuts) {
        report.row(nodes.all().size() + (nodes.all().size() == 1 ? " node" : " nodes"), "");
        after.counts()
                .forEach((what, total) -> report.figure(
                        "  " + what, (total - before.counts().getOrDefault(what, 0.0)) / cuts, "a market's cut"));
        report.row(
                "  actors' CPU ms a market's cut, by node",
                IntStream.range(0, nodes.all().size())
                        .mapToObj(i -> BenchReport.number(
                                (after.cpuMillis().get(i) - before.cpuMillis().get(i)) / cuts))
                        .collect(Collectors.joining(" / ")));
        List<ClusterMember> members =
                nodes.first().grid().members().toCompletableFuture().join();
        List<ClusterMember> inOrder = nodes.all().stream()
                .map(node -> node.system()
                        .address()
                        .getPort()
                        .map(port -> "127.0.0.1:" + port)
                        .orElseThrow())
                .flatMap(address ->
                        members.stream().filter(member -> member.address().equals(address)))
                .toList();
        report.row(
                "  shards of instruments, by node",
                byNode(inOrder, member -> member.shards().getOrDefault("instrument", 0)));
        for (String type : List.of("market", "instrument", "expiry", "index")) {
            report.row(
                    "  " + type + " entities, by node",
                    byNode(inOrder, member -> member.entities().getOrDefault(type, 0)));
        }
    }

    private static String byNode(List<ClusterMember> members, Function<ClusterMember, Integer> count) {
        return members.stream().map(count).map(String::valueOf).collect(Collectors.joining(" / "));
    }

    private static Totals totals(InProcessCluster nodes) {
        Map<String, Double> counts = new LinkedHashMap<>();
        for (Node node : nodes.all()) {
            CountingSerializer wire = CountingSerializer.of(node);
            counts.merge("messages between nodes", wire.messages.doubleValue(), Double::sum);
            counts.merge("their bytes, without framing", wire.bytes.doubleValue(), Double::sum);
            counts.merge(
                    "commits of values",
                    (double) node.grid()
                            .meters()
                            .timer("volgrid.store.write", "kind", "values")
                            .count(),
                    Double::sum);
        }
        Database database = nodes.first().store().database();
        counts.put("events of ticks and cuts", database.read(sql -> (double) sql.number(EVENTS)));
        counts.put("all writing transactions", database.read(sql -> (double) sql.number(TRANSACTIONS)));
        counts.put("bytes of write-ahead log", database.read(sql -> (double) sql.number(WAL_BYTES)));
        return new Totals(counts, nodes.all().stream().map(SpreadBench::cpuMillis).toList());
    }

    /** The nodes share a process, and their threads have the same names. Each system has its own handler, though. */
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
