package io.volgrid.ops.bench;

import io.volgrid.calculators.model.Millis;
import io.volgrid.node.Node;
import io.volgrid.node.api.Series;
import java.util.SplittableRandom;
import java.util.regex.Pattern;

/** A day of history by the minute over HTTP, from one million stored values and from ten million. */
final class HistoryBench implements Benchmark {
    /** Copies an index's first row to the seconds before it. Calculating ten million would take hours. */
    private static final String FILL = """
            WITH RECURSIVE back(seconds) AS (SELECT CAST(? AS BIGINT) UNION ALL SELECT seconds - 1 FROM back WHERE seconds > ?)
            INSERT INTO index_value (series, time_ms, raw, spot, status, detail)
            SELECT series, time_ms - 1000 * seconds, raw, spot, status, detail FROM back, index_value
            WHERE series = ? AND time_ms = ?""";

    private static final int ROWS_PER_FILL = 250_000;

    @Override
    public void run(BenchRun bench) {
        int fewer = bench.size(1_000_000, 1_200);
        long spanMillis = bench.size(24 * 60, 10) * Millis.MINUTE;
        for (BenchRun.Storing storing : BenchRun.Storing.values()) {
            try (Node node = InProcessCluster.one(bench.newDatabase(storing), "volgrid.clock = ticks");
                    RawHttpClient client = new RawHttpClient(node.httpPort())) {
                Series series = ReadsBench.oneValue(node);
                fill(node, series, 0, fewer);
                read(client, series, fewer, spanMillis, bench.size(200, 0));
                Delays small = read(client, series, fewer, spanMillis, bench.size(100, 1));
                bench.report.figure(storing.label + ": from " + BenchReport.number(fewer) + " values", small);
                fill(node, series, fewer, 10 * fewer);
                try (RawHttpClient later = new RawHttpClient(node.httpPort())) {
                    Delays large = read(later, series, 10 * fewer, spanMillis, bench.size(100, 1));
                    bench.report.figure(storing.label + ": from " + BenchReport.number(10.0 * fewer) + " values", large);
                    bench.report.atMost(
                            storing.label + ": ratio of medians",
                            large.percentileMillis(50) / small.percentileMillis(50),
                            "times",
                            1.5);
                }
            }
        }
    }

    private static void fill(Node node, Series series, int held, int wanted) {
        long key = node.store()
                .series()
                .find(series.market(), series.id())
                .orElseThrow()
                .key();
        for (int oldest = wanted; oldest > held; oldest -= ROWS_PER_FILL) {
            long from = oldest;
            long to = Math.max(held, oldest - ROWS_PER_FILL) + 1L;
            node.store().database().write(sql -> sql.update(FILL, from, to, key, TickLoop.PAST_MILLIS));
        }
    }

    /** Each read takes another span, so that none is answered from the one before. */
    private static Delays read(RawHttpClient client, Series series, int stored, long spanMillis, int reads) {
        SplittableRandom random = new SplittableRandom(reads);
        Delays delays = new Delays();
        for (int i = 0; i < reads; i++) {
            long toMillis =
                    Millis.ceil(TickLoop.PAST_MILLIS - random.nextLong(stored * Millis.SECOND - spanMillis), Millis.MINUTE);
            byte[] request = RawHttpClient.request(
                    "GET",
                    "/v1/indices/" + series.id() + "/history?step=1m&limit=10000&from="
                            + Millis.iso(toMillis - spanMillis + 1) + "&to=" + Millis.iso(toMillis),
                    0);
            long startNanos = System.nanoTime();
            RawHttpClient.Reply reply = client.send(request);
            delays.addMillis(1e3 * Timing.secondsSince(startNanos));
            long values = Pattern.compile("\"calculated\"")
                    .matcher(reply.text())
                    .results()
                    .count();
            BenchFailure.unless(
                    values == spanMillis / Millis.MINUTE,
                    "a read gave " + values + " values, with status " + reply.status());
        }
        return delays;
    }
}
