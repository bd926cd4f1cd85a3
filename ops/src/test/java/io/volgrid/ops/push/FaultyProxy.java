package io.volgrid.ops.push;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.volgrid.protocol.PushMarkText;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.function.IntFunction;

/** A loopback proxy for a node, which injects a fault into chosen POST requests. */
final class FaultyProxy implements AutoCloseable {
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final HttpServer server;
    private final String nodeUrl;
    private final IntFunction<Fault> faultOfPost;
    private int posts;

    enum Fault {
        NONE,
        UNAVAILABLE,
        /** The node stores the batch, but the client gets no reply. */
        REPLY_LOST,
        CONFLICT
    }

    FaultyProxy(String nodeUrl, IntFunction<Fault> faultOfPost) throws IOException {
        this.nodeUrl = nodeUrl;
        this.faultOfPost = faultOfPost;
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::handle);
        server.start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    @Override
    public void close() {
        server.stop(0);
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            byte[] body = exchange.getRequestBody().readAllBytes();
            Fault fault = exchange.getRequestMethod().equals("POST") ? faultOfPost.apply(posts++) : Fault.NONE;
            if (fault == Fault.UNAVAILABLE || fault == Fault.CONFLICT) {
                exchange.sendResponseHeaders(fault == Fault.CONFLICT ? 409 : 503, -1);
                return;
            }
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(nodeUrl + exchange.getRequestURI()))
                    .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
            for (String header : List.of("Idempotency-Key", PushMarkText.HEADER)) {
                exchange.getRequestHeaders()
                        .getOrDefault(header, List.of())
                        .forEach(value -> request.header(header, value));
            }
            HttpResponse<byte[]> reply = client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                    .join();
            if (fault != Fault.REPLY_LOST) {
                exchange.sendResponseHeaders(reply.statusCode(), reply.body().length);
                exchange.getResponseBody().write(reply.body());
            }
        }
    }
}
