package io.volgrid.ops.roll;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.volgrid.node.faults.DaemonThreads;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Timing;
import io.volgrid.protocol.PushMarkText;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.commons.io.function.Uncheck;

/**
 * Stands between the push and the nodes, like a load balancer without health checks. It passes each request to the next
 * node, and delays batches so that input of any size lasts until the roll is over.
 */
final class PacingRelay implements AutoCloseable {
    private static final List<String> HEADERS = List.of("Content-Type", "Idempotency-Key", PushMarkText.HEADER);
    private static final long POLL_MILLIS = 5;

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final ExecutorService threads = Executors.newCachedThreadPool(new DaemonThreads("relay"));
    private final List<NodeClient> nodes;
    private final HttpServer server;
    private final AtomicInteger turns = new AtomicInteger();
    private final AtomicLong linesLeft;
    private final AtomicInteger storedBatches = new AtomicInteger();
    private volatile long spreadMillis;
    private volatile boolean holdsLastBatch;

    PacingRelay(List<NodeClient> nodes, long lines) {
        this.nodes = nodes;
        linesLeft = new AtomicLong(lines);
        server = Uncheck.get(() -> HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0));
        server.setExecutor(threads);
        server.createContext("/", this::relay);
        server.start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    /** Paces each batch as if the rest were to take this long, and holds the last one back. 0 ends the pacing. */
    void spreadOver(long millis) {
        spreadMillis = millis;
    }

    int storedBatches() {
        return storedBatches.get();
    }

    long linesLeft() {
        return Math.max(0, linesLeft.get());
    }

    boolean holdsLastBatch() {
        return holdsLastBatch;
    }

    @Override
    public void close() {
        spreadOver(0);
        server.stop(0);
        threads.shutdown();
    }

    private void relay(HttpExchange exchange) throws IOException {
        try (exchange) {
            byte[] body = exchange.getRequestBody().readAllBytes();
            long lines =
                    IntStream.range(0, body.length).filter(i -> body[i] == '\n').count();
            if (lines > 0) {
                delay(lines);
            }
            HttpResponse<byte[]> reply = forward(exchange, body);
            if (lines > 0 && reply.statusCode() == 200) {
                linesLeft.addAndGet(-lines);
                storedBatches.incrementAndGet();
            }
            reply.headers()
                    .firstValue("Retry-After")
                    .ifPresent(seconds -> exchange.getResponseHeaders().add("Retry-After", seconds));
            // On an open connection, each reply's body would wait for the acknowledgement of its headers.
            exchange.getResponseHeaders().add("Connection", "close");
            exchange.sendResponseHeaders(reply.statusCode(), reply.body().length);
            exchange.getResponseBody().write(reply.body());
        }
    }

    private void delay(long lines) {
        long startNanos = System.nanoTime();
        long left = linesLeft.get();
        holdsLastBatch = lines >= left;
        while (spreadMillis > 0
                && (lines >= left || 1e3 * Timing.secondsSince(startNanos) < (double) spreadMillis * lines / left)) {
            Timing.pauseMillis(POLL_MILLIS);
        }
    }

    /** If the node does not answer, this throws, which closes the push's connection as the node would have. */
    private HttpResponse<byte[]> forward(HttpExchange exchange, byte[] body) throws IOException {
        NodeClient node = nodes.get(turns.getAndIncrement() % nodes.size());
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(node.url() + exchange.getRequestURI()))
                .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
        for (String name : HEADERS) {
            exchange.getRequestHeaders().getOrDefault(name, List.of()).forEach(value -> request.header(name, value));
        }
        try {
            return http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                    .join();
        } catch (CompletionException e) {
            throw new IOException(e.getCause());
        }
    }
}
