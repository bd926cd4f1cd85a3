package io.volgrid.node.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.node.ApiClient;
import io.volgrid.node.TestNode;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks openapi.json, the docs, the alerts and the dashboard against a running node. */
class DescriptionsTest {
    private static final Path ROOT = Path.of(System.getProperty("volgrid.projectRoot"));
    private static final Pattern METRIC = Pattern.compile("\\b(?:volgrid|jvm|process|system)_[a-z_]+");
    private static TestNode node;
    private static ApiClient http;
    private static JsonNode api;
    private static long startMillis;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = TestNode.onTicksClock(data, "");
        http = node.http;
        startMillis = Millis.floor(System.currentTimeMillis() - 5 * Millis.MINUTE, Millis.SECOND);
        http.publish("sim-btc", FlatMarket.snapshot(startMillis, 0.6), startMillis + 45 * Millis.SECOND);
        http.publish("live-btc", FlatMarket.snapshot(startMillis, 0.6), startMillis);
        http.publish("wide-btc", FlatMarket.withStubAsks(startMillis), startMillis);
        api = http.get("/openapi.json").ok();
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    private static JsonNode resolved(JsonNode part) {
        return part.has("$ref") ? api.at(part.get("$ref").asText().substring(1)) : part;
    }

    private static Set<String> matches(Pattern pattern, int group, String text) {
        return pattern.matcher(text).results().map(found -> found.group(group)).collect(Collectors.toSet());
    }

    /** Also fails on a field that the description lacks. */
    private static void assertDescribed(String method, String path, ApiClient.Reply reply) {
        String what = method + " " + path + " " + reply.status();
        JsonNode media = resolved(
                        api.get("paths").get(path).get(method).get("responses").path("" + reply.status()))
                .path("content")
                .path(reply.header("Content-Type").split(";")[0]);
        assertFalse(media.isMissingNode(), what + " as " + reply.header("Content-Type") + " is not described");
        if (!reply.header("Content-Type").endsWith("json")) {
            return;
        }
        ObjectNode schema = media.get("schema").deepCopy();
        JsonNode schemas = api.at("/components/schemas").deepCopy();
        closeObjects(schemas);
        schema.set("$defs", schemas);
        var faults = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012)
                .getSchema(schema.toString().replace("#/components/schemas/", "#/$defs/"))
                .validate(reply.json());
        assertEquals(Set.of(), faults, what);
    }

    private static void closeObjects(JsonNode schema) {
        if (schema.has("properties") && !schema.has("additionalProperties")) {
            ((ObjectNode) schema).put("additionalProperties", false);
        }
        schema.forEach(DescriptionsTest::closeObjects);
    }

    @Test
    void openApiHasExactlyTheRoutesAndTheirParameters() {
        Map<String, Set<String>> described = new TreeMap<>();
        api.get("paths")
                .properties()
                .forEach(path -> path.getValue().properties().forEach(operation -> {
                    Set<String> names = new TreeSet<>();
                    for (JsonNode parameter : operation.getValue().path("parameters")) {
                        if (resolved(parameter).get("in").asText().equals("query")) {
                            names.add(resolved(parameter).get("name").asText());
                        }
                    }
                    described.put(operation.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey(), names);
                }));
        Map<String, Set<String>> served = new TreeMap<>();
        try (StubbedServer stubbed = new StubbedServer(node.grid)) {
            stubbed.routes()
                    .forEach(route ->
                            served.put(route.method().value() + " " + route.path(), new TreeSet<>(route.parameters())));
        }

        assertEquals(served, described);
    }

    @Test
    void openApiListsEveryReasonCodeAndTickType() {
        Map.of(
                        "/Reason", Stream.of(Reason.values()).map(Reason::code).toList(),
                        "/Problem/properties/code",
                                Stream.of(Problem.Cause.values())
                                        .map(Problem.Cause::code)
                                        .toList(),
                        "/Tick/properties/type", TickLines.TYPES)
                .forEach((schema, names) -> assertEquals(
                        ApiClient.JSON.valueToTree(names), api.at("/components/schemas" + schema + "/enum")));
    }

    @Test
    void realRepliesFitTheDescription() {
        for (Map.Entry<String, JsonNode> route : api.get("paths").properties()) {
            String path = route.getKey();
            if (!route.getValue().has("get") || path.endsWith("/stream")) {
                continue;
            }
            for (String index :
                    List.of("live-btc-bitskew-30d", "live-btc-dvix-7d", "sim-btc-bvx-30d", "wide-btc-vxbt-30d")) {
                ApiClient.Reply reply = http.get(path.replace("{id}", index)
                        .replace("{market}", index.split("-")[0] + "-btc")
                        .replace("{file}", "main.js"));
                assertEquals(200, reply.status(), path + " " + reply.text());
                assertDescribed("get", path, reply);
            }
            assertDescribed("get", path, http.get(path.replaceAll("\\{\\w+}", "no-such")));
            assertDescribed("get", path, http.get(path.replaceAll("\\{\\w+}", "sim-btc") + "?unknown=1"));
        }
        String history = "/v1/indices/{id}/history";
        assertDescribed("get", history, http.get("/v1/indices/sim-btc-bvx-30d/history?limit=1"));
        assertDescribed("get", history, http.get("/v1/indices/sim-btc-bvx-30d/history?format=csv"));
        String ticks = "/v1/markets/{market}/ticks";
        assertDescribed("post", ticks, http.post("new-btc", FlatMarket.spot(startMillis, 1), "Idempotency-Key", "k"));
        assertDescribed("post", ticks, http.post("new-btc", FlatMarket.spot(startMillis, 2), "Idempotency-Key", "k"));
        assertDescribed("post", ticks, http.post("new-btc", FlatMarket.spot(startMillis, -1)));
        assertDescribed("get", "/v1/markets", http.get("/v1/markets"));
    }

    @Test
    void everyMetricThatIsNamedExistsAndEveryOwnMetricIsDocumented() throws IOException {
        String scraped = http.get("/metrics").text();
        Set<String> families = matches(Pattern.compile("(?m)^# TYPE (\\w+)"), 1, scraped);
        Set<String> existing = new TreeSet<>(matches(Pattern.compile("(?m)^(\\w+)[{ ]"), 1, scraped));
        existing.addAll(families);

        for (String file :
                List.of("ops/monitoring/alerts.yml", "ops/monitoring/dashboard.json", "docs/monitoring.md")) {
            Set<String> named = new TreeSet<>(matches(METRIC, 0, Files.readString(ROOT.resolve(file))));
            assertTrue(named.size() > 10, file);
            named.removeAll(existing);
            assertEquals(Set.of(), named, "metrics that only " + file + " knows");
        }
        String docs = Files.readString(ROOT.resolve("docs/monitoring.md"));
        families.stream()
                .filter(name -> name.startsWith("volgrid_") && !name.endsWith("_max"))
                .forEach(name -> assertTrue(docs.contains("`" + name + "`"), name + " is not in the docs"));
    }

    @Test
    void metricsFollowTheIndices() {
        String live = "{index=\"live-btc-vxbt-30d\",market=\"live-btc\"";
        String silent = "{index=\"sim-btc-vxbt-30d\",market=\"sim-btc\"";

        assertEquals(
                http.get("/v1/indices/live-btc-vxbt-30d").ok().get("raw").asDouble(),
                http.metric("volgrid_index_value" + live + "}"));
        assertEquals(Double.NaN, http.metric("volgrid_index_value" + silent + "}"));
        assertEquals(1, http.metric("volgrid_index_status" + silent + ",status=\"unavailable\"}"));
        assertEquals(0, http.metric("volgrid_index_status" + live + ",status=\"unavailable\"}"));
        assertEquals(1, http.metric("volgrid_index_reason" + silent + ",reason=\"market-silent\"}"));
        assertTrue(http.metric("volgrid_index_age_seconds" + live + "}") >= 300);
        assertEquals(45, http.metric("volgrid_market_silence_seconds{market=\"sim-btc\"}"));
        assertEquals(1, http.metric("volgrid_cluster_members{state=\"reachable\"}"));
    }

    @Test
    void theCurlExamplesRun() throws IOException, InterruptedException {
        Assumptions.assumeTrue(
                Executables.find("bash").isPresent() && Executables.find("curl").isPresent(), "needs bash and curl");
        Set<String> examples =
                matches(Pattern.compile("(?s)```sh\n(.*?)```"), 1, Files.readString(ROOT.resolve("docs/http.md")));
        // Each call must get a 2xx with a body. Status 28 is the end of --max-time, which the stream's example sets.
        String strictCurl = """
                set -e
                curl() { body=$(command curl -q --noproxy '*' -sS --fail "$@") || [ $? = 28 ]; [ -n "$body" ]; }
                """;

        assertEquals(6, examples.size());
        for (String example : examples) {
            Process shell = new ProcessBuilder(
                            "bash", "-c", strictCurl + example.replace("http://localhost:8080", http.url("")))
                    .redirectErrorStream(true)
                    .start();
            String output = new String(shell.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            assertEquals(0, shell.waitFor(), example + output);
        }
    }
}
