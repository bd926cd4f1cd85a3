package io.volgrid.ops.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.volgrid.calculators.model.MarketId;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.Uncheck;

/** An HTTP client for a node on loopback. If the node does not answer, the result is empty and nothing is thrown. */
public record NodeClient(String url) {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(1))
            .build();
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    public static NodeClient onPort(int port) {
        return new NodeClient("http://127.0.0.1:" + port);
    }

    public boolean isReady() {
        return get("/health/ready", Duration.ofSeconds(1)).isPresent();
    }

    /** Whether the node is ready, and sees exactly this many members, all up and reachable. */
    public boolean seesAllUp(int members) {
        if (!isReady()) {
            return false;
        }
        List<JsonNode> listed = list("/v1/cluster", "members");
        return listed.size() == members
                && listed.stream()
                        .allMatch(member -> member.path("status").asText().equals("up")
                                && member.path("reachable").asBoolean());
    }

    /** How many shards the node holds, by entity type. Has no fields if the node does not answer. */
    public JsonNode ownShards() {
        return list("/v1/cluster", "members").stream()
                .filter(member -> member.path("self").asBoolean())
                .map(member -> member.path("shards"))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    public Optional<JsonNode> get(String path) {
        return get(path, TIMEOUT);
    }

    /** The parsed body of a 200 reply; empty for any other status. */
    public Optional<JsonNode> get(String path, Duration timeout) {
        return fetch(path, timeout).filter(reply -> reply.statusCode() == 200).map(reply -> parse(reply.body()));
    }

    /** The elements of an array field in a 200 reply; none for any other status. */
    public List<JsonNode> list(String path, String field) {
        List<JsonNode> rows = new ArrayList<>();
        get(path).ifPresent(reply -> reply.path(field).forEach(rows::add));
        return rows;
    }

    public Optional<HttpResponse<String>> fetch(String path, Duration timeout) {
        return send(HttpRequest.newBuilder(URI.create(url + path)).timeout(timeout));
    }

    public Optional<HttpResponse<String>> post(MarketId market, String key, String tickLines, Duration timeout) {
        return send(HttpRequest.newBuilder(URI.create(url + "/v1/markets/" + market + "/ticks"))
                .timeout(timeout)
                .header("Idempotency-Key", key)
                .POST(HttpRequest.BodyPublishers.ofString(tickLines)));
    }

    /** Reads an index's whole history, page by page. */
    public List<JsonNode> history(String index) {
        List<JsonNode> values = new ArrayList<>();
        String cursor = "";
        do {
            String path = "/v1/indices/" + index + "/history?limit=10000" + cursor;
            JsonNode page = get(path).orElseThrow(() -> new LabFailure("no answer to " + path));
            page.path("values").forEach(values::add);
            cursor = page.hasNonNull("next") ? "&cursor=" + page.path("next").asText() : "";
        } while (!cursor.isEmpty());
        return values;
    }

    /** Fails unless the reply is a 200, or a 429 or 503 that says when to retry. */
    public static void requireAnswerOrRetry(HttpResponse<String> reply) {
        int status = reply.statusCode();
        boolean saysRetry = (status == 429 || status == 503)
                && reply.headers().firstValue("Retry-After").isPresent();
        if (status != 200 && !saysRetry) {
            throw new LabFailure(reply.uri() + " got " + status + ": " + reply.body());
        }
    }

    public static JsonNode parse(String json) {
        return Uncheck.get(() -> JSON.readTree(json));
    }

    private static Optional<HttpResponse<String>> send(HttpRequest.Builder request) {
        try {
            return Optional.of(HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString()));
        } catch (IOException e) {
            return Optional.empty();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new LabFailure("interrupted");
        }
    }
}
