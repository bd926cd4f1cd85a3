package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.volgrid.calculators.model.Millis;
import io.volgrid.testing.Eventually;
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
import java.util.stream.Stream;

/** An HTTP client for a test's server on loopback. Headers are given as name, value, name, value. */
public final class ApiClient {
    public static final Duration TIMEOUT = Duration.ofSeconds(60);
    public static final ObjectMapper JSON = new ObjectMapper();

    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    private final int port;

    public record Reply(int status, HttpHeaders headers, byte[] bytes) {
        public String text() {
            return new String(bytes, StandardCharsets.UTF_8);
        }

        public String header(String name) {
            return headers.firstValue(name).orElse("");
        }

        public JsonNode json() {
            return parse(text());
        }

        public JsonNode ok() {
            assertEquals(200, status, text());
            return json();
        }

        /** Asserts that the reply is a problem document with this status, and that its detail has all the words. */
        public JsonNode problem(int expected, String... words) {
            assertEquals(expected, status, text());
            assertEquals("application/problem+json", header("Content-Type"));
            assertEquals(expected, json().get("status").asInt());
            for (String word : words) {
                assertTrue(json().get("detail").asText().contains(word), text());
            }
            return json();
        }
    }

    public ApiClient(int port) {
        this.port = port;
    }

    public static JsonNode parse(String text) {
        try {
            return JSON.readTree(text);
        } catch (IOException notJson) {
            throw new AssertionError(text, notJson);
        }
    }

    public int port() {
        return port;
    }

    public String url(String path) {
        return "http://127.0.0.1:" + port + path;
    }

    public Reply get(String path, String... headers) {
        return send("GET", path, new byte[0], headers);
    }

    public Reply post(String market, String lines, String... headers) {
        return post(market, lines.getBytes(StandardCharsets.UTF_8), headers);
    }

    public Reply post(String market, byte[] body, String... headers) {
        return send("POST", "/v1/markets/" + market + "/ticks", body, headers);
    }

    /** Posts the lines and a clock tick, and waits until the market's five indices have reached that time. */
    public void publish(String market, String lines, long throughMillis) {
        post(market, lines + "{\"type\":\"clock\",\"time\":" + throughMillis + "}\n")
                .ok();
        String time = Millis.iso(throughMillis);
        Eventually.until("the cut at " + time + " is published", () -> {
            int reached = 0;
            for (JsonNode value : get("/v1/indices").ok().get("indices")) {
                if (value.get("index").asText().startsWith(market + "-")
                        && value.get("time").asText().equals(time)) {
                    reached++;
                }
            }
            return reached == 5;
        });
    }

    public Reply send(String method, String path, byte[] body, String... headers) {
        HttpResponse<byte[]> reply = HTTP.sendAsync(
                        request(path, headers)
                                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                                .build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                .join();
        return new Reply(reply.statusCode(), reply.headers(), reply.body());
    }

    public HttpResponse<Stream<String>> lines(String path, String... headers) {
        return HTTP.sendAsync(request(path, headers).build(), HttpResponse.BodyHandlers.ofLines())
                .join();
    }

    /** Writes the text to a socket unchanged, for requests that {@link HttpClient} cannot send. */
    public Socket raw(String request) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout((int) TIMEOUT.toMillis());
        socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    public String rawReply(String request) throws IOException {
        try (Socket socket = raw(request)) {
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    /** The value of one series of /metrics; NaN if there is none. */
    public double metric(String series) {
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
