package io.volgrid.ops.bench;

import akka.http.javadsl.Http;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import io.volgrid.node.Node;
import io.volgrid.node.api.Series;
import io.volgrid.ops.harness.LabFailure;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.LongAdder;

/** Measures reads of a latest value, against an akka-http handler that returns the same bytes as a constant. */
final class ReadsBench implements Benchmark {
    private static final int CONNECTIONS = 8;

    @Override
    public void run(BenchRun bench) {
        try (Node node = bench.startEmbeddedNode("volgrid.clock = ticks")) {
            byte[] request = RawHttpClient.getRequest(
                    "/v1/indices/" + publishOneCut(node).id());
            String body;
            try (RawHttpClient client = new RawHttpClient(node.httpPort())) {
                body = client.send(request).text();
            }
            CompletionStage<HttpResponse> constant = CompletableFuture.completedFuture(
                    HttpResponse.create().withEntity(ContentTypes.APPLICATION_JSON, body));
            int constantPort = Http.get(node.system())
                    .newServerAt("127.0.0.1", 0)
                    .bind((HttpRequest any) -> constant)
                    .toCompletableFuture()
                    .join()
                    .localAddress()
                    .getPort();
            Sample ours = new Sample();
            Sample baseline = new Sample();
            long millis = bench.size(1_000, 20);
            // Negative rounds are the warm-up, and their results are dropped.
            for (int round = -bench.size(4, 0); round < bench.size(5, 1); round++) {
                (round < 0 ? new Sample() : ours).addValue(rate(node.httpPort(), request, body, millis));
                (round < 0 ? new Sample() : baseline).addValue(rate(constantPort, request, body, millis));
            }
            bench.report.figure("the latest value", ours, "reads/s");
            bench.report.figure("a constant route", baseline, "reads/s");
            bench.report.atLeast("ratio", 100 * ours.ratioTo(baseline), "%", 70);
        }
    }

    /** Creates a market with one cut on a ticks-clock node, and returns an index that has a value. */
    static Series publishOneCut(Node node) {
        TickLoop loop = new TickLoop(TickLoop.btcSpec(400, 1), 0);
        MarketFeeder.open(node.grid(), loop.market, loop).requireValues();
        return node.grid().index("sim-btc-bitvol-30d").orElseThrow();
    }

    private static double rate(int port, byte[] request, String expected, long millis) {
        LongAdder reads = new LongAdder();
        double seconds = RawHttpClient.repeat(port, CONNECTIONS, millis, client -> {
            RawHttpClient.Reply reply = client.send(request);
            LabFailure.unless(reply.status() == 200 && reply.text().equals(expected), "a read went wrong");
            reads.increment();
        });
        return reads.sum() / seconds;
    }
}
