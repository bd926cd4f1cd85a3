package io.volgrid.node.http;

import static io.volgrid.node.http.FlatMarket.START;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.ApiClient;
import io.volgrid.node.TestNode;
import io.volgrid.testing.MarketData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The analytics routes on sparse and damaged data. Cuts are hourly, so spot's samples cannot come from the values. */
class ServedAnalyticsWarningsTest {
    private static TestNode node;
    private static ApiClient http;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = TestNode.onTicksClock(data, "volgrid.every = 1h");
        http = node.http;
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void sparseSpotTicksGiveReturnsOverTheirOwnTimes() {
        StringBuilder lines = new StringBuilder(FlatMarket.snapshot(START, 0.6));
        for (int period = 1; period <= 6; period++) {
            lines.append(FlatMarket.spot(START + period * 97 * Millis.MINUTE, 30_000 * Math.exp(0.004 * (period % 2))));
        }
        http.publish("sparse-btc", lines.toString(), START + 10 * Millis.HOUR);
        String premium = "/v1/markets/sparse-btc/variance-premium";

        JsonNode reply = http.get(premium).ok();
        JsonNode earlier =
                http.get(premium + "?at=" + Millis.iso(START + 7 * Millis.HOUR)).ok();

        // Each return is ±0.004 in 97 minutes, and a year has 525,600 minutes.
        assertEquals(
                0.004 * 0.004 * 525_600 / 97, reply.get("realised_variance").asDouble(), 1e-9);
        assertEquals(6.0 / (30 * 288), reply.get("coverage").asDouble(), 1e-12);
        assertEquals(List.of("window-open"), reply.findValuesAsText("code"));
        assertEquals(4, earlier.get("returns").asInt());
        assertTrue(earlier.get("realised").isNull());
        assertEquals(List.of("window-open", "too-few-returns"), earlier.findValuesAsText("code"));
    }

    @Test
    void aSpotSpikeStaysInTheFigureAndIsNamedByItsTime() throws IOException {
        String lines = Files.readString(MarketData.file("../cases/reports/spot-spike.jsonl"));
        http.publish("spike-btc", lines, Instant.parse("2024-03-23T08:00:00Z").toEpochMilli());

        JsonNode reply =
                http.get("/v1/markets/spike-btc/variance-premium?tenor=1d").ok();

        assertEquals(12_444.95, reply.get("realised").asDouble(), 0.005);
        assertEquals(List.of("spot-spike"), reply.findValuesAsText("code"));
        assertEquals("2024-03-22T20:30:00Z", reply.at("/warnings/0/time").asText());
    }

    @Test
    void analyticsBasedOnVxbtCarryItsWarnings() {
        http.publish("wide-btc", FlatMarket.withStubAsks(START), START);
        JsonNode ofIndex = http.get("/v1/indices/wide-btc-vxbt-30d").ok().get("warnings");

        JsonNode term = http.get("/v1/markets/wide-btc/term-structure").ok();

        assertTrue(ofIndex.findValuesAsText("code").contains("wide-quote"));
        assertEquals(ofIndex, term.at("/points/3/warnings"));
        // The 30-day VXBT is stored, and the 21-day one is calculated for the reply.
        for (int days : List.of(30, 21)) {
            JsonNode premium = http.get("/v1/markets/wide-btc/variance-premium?tenor=" + days)
                    .ok();
            assertTrue(premium.findValuesAsText("instrument").contains(FlatMarket.STUB_PUT), premium::toString);
        }
    }

    @Test
    void frozenBooksGiveNoSmileAndNoTermStructure() {
        long laterMillis = START + Millis.HOUR;
        http.publish("frozen-btc", FlatMarket.snapshot(START, 0.6) + FlatMarket.spot(laterMillis, 31_000), laterMillis);

        JsonNode smile = http.get("/v1/markets/frozen-btc/smile").ok();
        JsonNode term = http.get("/v1/markets/frozen-btc/term-structure").ok();

        assertEquals("books-frozen", smile.path("reason").asText());
        assertEquals("books-frozen", term.at("/points/3/reason").asText());
    }

    @Test
    void smilePointsWithImpossibleDeltasHaveAWarning() {
        http.publish("stub-btc", FlatMarket.withStubAsks(START), START);

        JsonNode smile = http.get("/v1/markets/stub-btc/smile").ok();

        for (JsonNode point : smile.get("points")) {
            boolean isImpossible = false;
            for (JsonNode delta : point.get("call_delta")) {
                isImpossible |= delta.asDouble() < -0.001 || delta.asDouble() > 1.001;
            }
            assertEquals(isImpossible ? List.of("delta-range") : List.of(), point.findValuesAsText("code"));
        }
        assertTrue(smile.findValuesAsText("code").contains("delta-range"));
    }
}
