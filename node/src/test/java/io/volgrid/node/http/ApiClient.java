package io.volgrid.node.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Talks to a test's own server on loopback. Headers are given as name, value, name, value. */
class ApiClient {
    static final Duration TIMEOUT = Duration.ofSeconds(60);
    static final ObjectMapper JSON = new ObjectMapper();

    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    private final int port;

    record Reply(int status, HttpHeaders headers, byte[] bytes) {
        String text() {
            return new String(bytes, StandardCharsets.UTF_8);
        }

        String header(String name) {
            return headers.firstValue(name).orElse("");
        }

        JsonNode json() {
            return parse(text());
        }

        JsonNode ok() {
            assertEquals(200, status, text());
            return json();
        }

        /** Asserts a problem document with the status, whose detail holds each of the words. */
        JsonNode problem(int expected, String... words) {
            assertEquals(expected, status, text());
            assertEquals("application/problem+json", header("Content-Type"));
            assertEquals(expected, json().get("status").asInt());
            for (String word : words) {
                assertTrue(json().get("detail").asText().contains(word), text());
            }
            return json();
        }
    }

    ApiClient(int port) {
        this.port = port;
    }

    static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (IOException notJson) {
            throw new AssertionError(text, notJson);
        }
    }

    static void await(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + TIMEOUT.toNanos();
        while (!condition.getAsBoolean()) {
            assertTrue(System.nanoTime() < deadline, "gave up waiting for " + what);
            LockSupport.parkNanos(25_000_000);
        }
    }

    int port() {
        return port;
    }

    String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }

    Reply get(String path, String... headers) {
        return send("GET", path, new byte[0], headers);
    }

    Reply post(String market, String lines, String... headers) {
        return post(market, lines.getBytes(StandardCharsets.UTF_8), headers);
    }

    Reply post(String market, byte[] body, String... headers) {
        return send("POST", "/v1/markets/" + market + "/ticks", body, headers);
    }

    Reply send(String method, String path, byte[] body, String... headers) {
        HttpResponse<byte[]> reply = HTTP.sendAsync(
                        request(path, headers)
                                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                                .build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                .join();
        return new Reply(reply.statusCode(), reply.headers(), reply.body());
    }

    HttpResponse<Stream<String>> lines(String path, String... headers) {
        return HTTP.sendAsync(request(path, headers).build(), HttpResponse.BodyHandlers.ofLines())
                .join();
    }

    /** Sends the text as it stands, for what a well-behaved client will not send. */
    Socket raw(String request) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout((int) TIMEOUT.toMillis());
        socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    String rawReply(String request) throws IOException {
        try (Socket socket = raw(request)) {
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    /** The value of one series of /metrics; NaN if there is none. */
    double metric(String series) {
        return get("/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith(series + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(series.length() + 1)))
                .findFirst()
                .orElse(Double.NaN);
    }

    private HttpRequest.Builder request(String path, String... headers) {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url(path))).timeout(TIMEOUT);
        return headers.length == 0 ? request : request.headers(headers);
    }
}
