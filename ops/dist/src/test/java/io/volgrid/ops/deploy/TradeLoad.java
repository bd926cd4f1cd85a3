package io.volgrid.ops.deploy;

import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.Tick;
import io.volgrid.node.faults.DaemonThreads;
import io.volgrid.ops.harness.Timing;
import io.volgrid.protocol.text.TickLines;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Posts numbered trades to the Service's endpoints in turn. Retries each batch under its key until it is stored. */
final class TradeLoad implements AutoCloseable {
    static final String MARKET = "load-btc";

    private static final int BATCH_TRADES = 100;
    private static final long PAUSE_MILLIS = 100;

    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final List<RunningPod> endpoints;
    private final String token;
    private final CompletableFuture<Integer> acknowledged;
    private volatile boolean isStopped;
    private int turn;

    TradeLoad(List<RunningPod> endpoints, String token) {
        this.endpoints = endpoints;
        this.token = token;
        acknowledged = CompletableFuture.supplyAsync(this::run, job -> DaemonThreads.start("load", job));
    }

    /** Waits for the batch in flight, and returns the number of trades acknowledged. Their ids count up from 0. */
    int finish() {
        close();
        return acknowledged.join();
    }

    @Override
    public void close() {
        isStopped = true;
    }

    private int run() {
        String instrument = "BTC-"
                + LocalDate.now(ZoneOffset.UTC)
                        .plusDays(30)
                        .format(DateTimeFormatter.ofPattern("dMMMyy", Locale.US))
                        .toUpperCase(Locale.ROOT)
                + "-90000-C";
        int trades = 0;
        for (; !isStopped; trades += BATCH_TRADES) {
            long nowMillis = System.currentTimeMillis();
            String key = "from-" + trades;
            String body = IntStream.range(trades, trades + BATCH_TRADES)
                    .mapToObj(id -> TickLines.write(
                                    new Tick.Trade(nowMillis, instrument, 0.05, 1, String.valueOf(id), false, false),
                                    null)
                            + "\n")
                    .collect(Collectors.joining());
            Eventually.until("the batch " + key + " is acknowledged", () -> tryPost(key, body));
            Timing.pauseMillis(PAUSE_MILLIS);
        }
        return trades;
    }

    private boolean tryPost(String key, String body) throws IOException, InterruptedException {
        List<RunningPod> now = List.copyOf(endpoints);
        HttpRequest request = HttpRequest.newBuilder(
                        URI.create(now.get(turn++ % now.size()).http.url() + "/v1/markets/" + MARKET + "/ticks"))
                .timeout(Duration.ofSeconds(5))
                .header("Authorization", "Bearer " + token)
                .header("Idempotency-Key", key)
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
        HttpResponse<String> reply = client.send(request, HttpResponse.BodyHandlers.ofString());
        assertTrue(
                reply.statusCode() / 100 == 2 || reply.statusCode() == 429 || reply.statusCode() == 503, reply.body());
        return reply.statusCode() / 100 == 2;
    }
}
