package io.volgrid.node.http;

import static io.volgrid.node.http.FlatMarket.START;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.ApiClient;
import io.volgrid.node.TestNode;
import io.volgrid.testing.Eventually;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One clean cut, and then one with stub asks. */
class ServedWarningsTest {
    private static final String INDEX = "/v1/indices/sim-btc-vxbt-30d";
    private static final long STUB_MILLIS = START + Millis.SECOND;
    private static TestNode node;
    private static ApiClient http;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = TestNode.onTicksClock(data, "");
        http = node.http;
        http.publish("sim-btc", FlatMarket.snapshot(START, 0.6) + FlatMarket.withStubAsks(STUB_MILLIS), STUB_MILLIS);
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void everyRouteGivesAValueTheSameWarnings() {
        JsonNode warnings = http.get(INDEX).ok().get("warnings");
        List<JsonNode> byCut = List.of(ApiClient.parse("[]"), warnings);

        assertTrue(warnings.findValuesAsText("instrument").contains(FlatMarket.STUB_PUT), warnings::toString);
        assertEquals(warnings, http.get(INDEX + "/explain").ok().get("warnings"));
        assertEquals(byCut, http.get(INDEX + "/history").ok().findValues("warnings"));
        try (EventStreamReader events = new EventStreamReader(http, INDEX + "/stream?after=" + (START - 1))) {
            assertEquals(
                    byCut,
                    events.take(2).stream().map(value -> value.get("warnings")).toList());
        }
    }

    @Test
    void csvEndsWithTheCodes() {
        List<String> lastCells = http.get(INDEX + "/history?format=csv")
                .text()
                .lines()
                .map(row -> row.split(",", -1)[6])
                .toList();
        Set<String> codes = new LinkedHashSet<>(http.get(INDEX).ok().findValuesAsText("code"));

        assertTrue(codes.contains("wide-quote"));
        assertEquals(List.of("warnings", "", String.join(" ", codes)), lastCells);
    }

    @Test
    void theMetricLastsAsLongAsTheWarning() {
        String warning = "volgrid_index_warning{code=\"wide-quote\",index=\"desk-btc-vxbt-30d\",market=\"desk-btc\"}";

        http.publish("desk-btc", FlatMarket.withStubAsks(START), START);
        Eventually.until("the metric appears", () -> http.metric(warning) == 1);
        http.publish("desk-btc", FlatMarket.snapshot(STUB_MILLIS, 0.6), STUB_MILLIS);
        Eventually.until("the metric is gone", () -> Double.isNaN(http.metric(warning)));

        assertEquals(0, http.metric("volgrid_calculation_failures_total{index=\"desk-btc-vxbt-30d\"}"));
    }
}
