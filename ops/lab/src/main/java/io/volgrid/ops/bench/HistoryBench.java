package io.volgrid.ops.bench;

import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.node.api.Series;
import io.volgrid.ops.harness.InProcessCluster;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.Timing;
import java.util.SplittableRandom;
import java.util.regex.Pattern;

/** Times reading a day of history at one-minute steps over HTTP, from one million values and from ten million. */
final class HistoryBench implements Benchmark {
    /** Copies an index's first row to each second before it. Calculating ten million values would take hours. */
    private static final String FILL = """
            WITH RECURSIVE back(seconds) AS (SELECT CAST(? AS BIGINT) UNION ALL SELECT seconds - 1 FROM back WHERE seconds > ?)
            INSERT INTO index_value (series, time_ms, raw, spot, status, detail)
            SELECT series, time_ms - 1000 * seconds, raw, spot, status, detail FROM back, index_value
            WHERE series = ? AND time_ms = ?""";

    private static final int ROWS_PER_FILL = 250_000;
    private static final Pattern CALCULATED = Pattern.compile("\"calculated\"");

    @Override
    public void run(BenchRun bench) {
        int rows = bench.size(1_000_000, 1_200);
        long spanMillis = bench.size(24 * 60, 10) * Millis.MINUTE;
        for (BenchRun.DatabaseKind kind : BenchRun.DatabaseKind.values()) {
            try (Node node = InProcessCluster.startNode(bench.newDatabase(kind), "volgrid.clock = ticks");
                    RawHttpClient client = new RawHttpClient(node.httpPort())) {
                Series series = ReadsBench.publishOneCut(node);
                fill(node, series, 0, rows);
                read(client, series, rows, spanMillis, bench.size(200, 0));
                Delays small = read(client, series, rows, spanMillis, bench.size(100, 1));
                bench.report.figure(kind.label + ": from " + BenchReport.number(rows) + " values", small);
                fill(node, series, rows, 10 * rows);
                try (RawHttpClient later = new RawHttpClient(node.httpPort())) {
                    Delays large = read(later, series, 10 * rows, spanMillis, bench.size(100, 1));
                    bench.report.figure(kind.label + ": from " + BenchReport.number(10.0 * rows) + " values", large);
                    double ratio = large.percentileMillis(50) / small.percentileMillis(50);
                    bench.report.atMost(kind.label + ": ratio of medians", ratio, "times", 1.5);
                }
            }
        }
    }

    private static void fill(Node node, Series series, int fromRows, int toRows) {
        long key = node.store()
                .series()
                .find(series.market(), series.id())
                .orElseThrow()
                .key();
        for (int oldest = toRows; oldest > fromRows; oldest -= ROWS_PER_FILL) {
            long from = oldest;
            long to = Math.max(fromRows, oldest - ROWS_PER_FILL) + 1L;
            node.store().database().write(sql -> sql.update(FILL, from, to, key, TickLoop.START_MILLIS));
        }
    }

    /** Each read asks for a different span, so that a cache cannot answer it. */
    private static Delays read(RawHttpClient client, Series series, int stored, long spanMillis, int reads) {
        SplittableRandom random = new SplittableRandom(reads);
        Delays delays = new Delays();
        for (int i = 0; i < reads; i++) {
            long toMillis = Millis.ceil(
                    TickLoop.START_MILLIS - random.nextLong(stored * Millis.SECOND - spanMillis), Millis.MINUTE);
            byte[] request =
                    RawHttpClient.getRequest("/v1/indices/" + series.id() + "/history?step=1m&limit=10000&from="
                            + Millis.iso(toMillis - spanMillis + 1) + "&to=" + Millis.iso(toMillis));
            long startNanos = System.nanoTime();
            RawHttpClient.Reply reply = client.send(request);
            delays.addMillis(1e3 * Timing.secondsSince(startNanos));
            long values = CALCULATED.matcher(reply.text()).results().count();
            LabFailure.unless(
                    values == spanMillis / Millis.MINUTE,
                    "a read gave " + values + " values, with status " + reply.status());
        }
        return delays;
    }
}
