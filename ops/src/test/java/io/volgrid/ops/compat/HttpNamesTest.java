package io.volgrid.ops.compat;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The routes, reply fields and metrics of a running node, against their lists. */
class HttpNamesTest {
    private static final Pattern SERIES = Pattern.compile("(?m)^(volgrid_\\w+)(\\{.*})? ");
    private static final Pattern LABEL = Pattern.compile("(\\w+)=\"");
    private static final String SPOT =
            "{\"type\":\"spot\",\"time\":\"2026-01-05T12:00:00Z\",\"asset\":\"btc\",\"price\":90000}\n";

    /** The feeds' venue. It never answers: a feed has its metrics as soon as it runs. */
    private static ServerSocket venue;

    private static LoopbackNode node;
    private static JsonNode api;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        venue = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
        String address = "://127.0.0.1:" + venue.getLocalPort() + "/";
        node = new LoopbackNode(folder.resolve("data"), "", "deribit=ws" + address, "rates=http" + address);
        Path file = LoopbackNode.unpack(LoopbackNode.TICKS, folder.resolve("ticks.jsonl"));
        // Stub asks, so that values have warnings.
        Files.writeString(
                file, Files.readString(file).replaceAll("(-80000-P.*\"asks\":).*(,\"market\")", "$1[[0.5,1]]$2"));
        node.push(file);
        api = node.json("/openapi.json");
    }

    @AfterAll
    static void stop() throws IOException {
        venue.close();
        node.close();
    }

    /** {@code DescriptionsTest} holds the description equal to the routes that are served. */
    @Test
    void routesAndTheirParameters() {
        Set<String> found = new TreeSet<>();
        for (Map.Entry<String, JsonNode> path : api.get("paths").properties()) {
            for (Map.Entry<String, JsonNode> operation : path.getValue().properties()) {
                String route = operation.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey();
                found.add(route);
                for (JsonNode given : operation.getValue().path("parameters")) {
                    JsonNode parameter = given.has("$ref")
                            ? api.at(given.get("$ref").asText().substring(1))
                            : given;
                    String place = parameter.get("in").asText();
                    if (!place.equals("path")) {
                        found.add(route + " " + place + " "
                                + parameter.get("name").asText());
                    }
                }
            }
        }

        new PromisedNames("routes.txt").assertSameAs(found);
    }

    /** These include the fields and codes that only rare replies have. */
    @Test
    void describedFieldsAndCodes() {
        Set<String> found = new TreeSet<>();
        api.at("/components/schemas")
                .properties()
                .forEach(schema -> addDescribed(schema.getKey(), schema.getValue(), found));

        new PromisedNames("described-fields.txt").assertSameAs(found);
    }

    /** A reply that lost an optional field would still fit its description. */
    @Test
    void fieldsOfRealReplies() throws IOException {
        Set<String> found = new TreeSet<>();
        for (String path : List.of(
                "/v1/indices",
                "/v1/indices/sim-btc-vxbt-30d",
                "/v1/indices/sim-btc-bitskew-30d/history?limit=1",
                "/v1/indices/sim-btc-bitvol-30d/explain",
                "/v1/markets/sim-btc",
                "/v1/markets/sim-btc/marks",
                "/v1/markets/sim-btc/term-structure",
                "/v1/markets/sim-btc/smile",
                "/v1/markets/sim-btc/variance-premium",
                "/v1/cluster",
                "/health/live",
                "/health/ready")) {
            addFields(path + " ", node.json(path), found);
        }
        addFields("stored ", node.post("desk-btc", "good", SPOT), found);
        addFields("bad-line ", node.post("desk-btc", "bad", SPOT.replace("90000", "-1")), found);
        addFields("bad-parameter ", node.get("/v1/indices/sim-btc-vxbt-30d/history?limit=0"), found);
        addFields("not-found ", node.get("/v1/indices/sim-btc-vxbt-3d"), found);
        String csv = node.get("/v1/indices/sim-btc-vxbt-30d/history?format=csv").body();
        List<String> columns = List.of(csv.lines().findFirst().orElseThrow().split(","));
        columns.forEach(column -> found.add("history-csv " + (columns.indexOf(column) + 1) + " " + column));

        // A new field shows in the description, so it need not be listed here.
        PromisedNames replies = new PromisedNames("reply-fields.txt");
        replies.assertNoneGone(replies.lines(), found);
    }

    @Test
    void metricsAndTheirLabels() {
        PromisedNames metrics = new PromisedNames("metrics.txt");
        // Some series appear a moment after the node or a feed has started.
        long deadlineNanos = System.nanoTime() + Duration.ofSeconds(15).toNanos();
        Eventually.until(
                "the metrics are there",
                () -> scrape().containsAll(metrics.lines()) || System.nanoTime() - deadlineNanos > 0);

        metrics.assertSameAs(scrape());
    }

    private static Set<String> scrape() {
        Set<String> found = new TreeSet<>();
        Matcher series = SERIES.matcher(node.get("/metrics").body());
        while (series.find()) {
            found.add(series.group(1)
                    + LABEL.matcher(String.valueOf(series.group(2)))
                            .results()
                            .map(label -> " " + label.group(1))
                            .sorted()
                            .collect(Collectors.joining()));
        }
        return found;
    }

    private static void addDescribed(String path, JsonNode schema, Set<String> found) {
        schema.path("enum").forEach(word -> found.add(path + " = " + word.asText()));
        for (Map.Entry<String, JsonNode> field : schema.path("properties").properties()) {
            found.add(path + "." + field.getKey());
            addDescribed(path + "." + field.getKey(), field.getValue(), found);
        }
        for (String choice : List.of("allOf", "anyOf", "oneOf")) {
            schema.path(choice).forEach(part -> addDescribed(path, part, found));
        }
        if (schema.has("items")) {
            addDescribed(path, schema.get("items"), found);
        }
    }

    private static void addFields(String prefix, HttpResponse<String> reply, Set<String> found) throws IOException {
        addFields(prefix, LoopbackNode.JSON.readTree(reply.body()), found);
    }

    private static void addFields(String prefix, JsonNode json, Set<String> found) {
        if (json.isArray()) {
            json.forEach(item -> addFields(prefix, item, found));
        }
        for (Map.Entry<String, JsonNode> field : json.properties()) {
            found.add(prefix + field.getKey());
            addFields(prefix + field.getKey() + ".", field.getValue(), found);
        }
    }
}
