package io.volgrid.node.http;

import static io.volgrid.node.http.FlatMarket.START;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.ApiClient;
import io.volgrid.node.TestNode;
import io.volgrid.testing.Eventually;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One snapshot at 60% volatility and then a minute of silence: 31 cuts calculated, 10 republished, 20 unavailable. */
class ReadsTest {
    private static final String INDEX = "/v1/indices/sim-btc-vxbt-30d";
    private static final String AT_START = "at=2023-04-12T17:00:00Z";
    private static TestNode node;
    private static ApiClient http;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = TestNode.onTicksClock(data, "volgrid.http.cors-origins = [\"https://desk.example\"]");
        http = node.http;
        http.publish("sim-btc", FlatMarket.snapshot(START, 0.6), START + Millis.MINUTE);
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    private static List<String> times(JsonNode page) {
        return page.get("values").findValuesAsText("time");
    }

    private static List<String> seconds(int from, int to, int step) {
        return IntStream.iterate(from, second -> second <= to, second -> second + step)
                .mapToObj(second -> Millis.iso(START + second * Millis.SECOND))
                .toList();
    }

    @Test
    void historyHasEveryCutWithItsStatus() {
        JsonNode page = http.get(INDEX + "/history").ok();

        assertEquals(seconds(0, 60, 1), times(page));
        assertTrue(page.get("next").isNull());
        List<String> statuses = page.get("values").findValuesAsText("status");
        assertEquals(31, statuses.indexOf("republished"));
        assertEquals(41, statuses.indexOf("unavailable"));
        // Strikes 1,000 apart add ΔK²/(6F²T) to the variance: 0.19 points.
        assertEquals(60.19, page.at("/values/0/raw").asDouble(), 0.05);
        assertEquals(page.at("/values/60"), http.get(INDEX).ok());
    }

    @ParameterizedTest
    @CsvSource({"'', 1, true", "'', 1, false", "&step=5s, 5, true", "&step=5s, 5, false"})
    void pagesJoinWithoutGapOrRepeat(String step, int stepSeconds, boolean cursorAlone) {
        String query = "from=2023-04-12T19:00:05+02:00&to=" + (START / 1000 + 50) + step;
        JsonNode page = http.get(INDEX + "/history?limit=2&" + query).ok();
        List<String> seen = new ArrayList<>(times(page));
        while (!page.get("next").isNull()) {
            String cursor = "cursor=" + page.get("next").asText() + (cursorAlone ? "" : "&" + query);
            page = http.get(INDEX + "/history?limit=2&" + cursor).ok();
            assertFalse(times(page).isEmpty());
            seen.addAll(times(page));
        }

        assertEquals(seconds(5, 50, stepSeconds), seen);
    }

    @Test
    void csvIsPagedByItsLinkHeader() {
        ApiClient.Reply first = http.get(INDEX + "/history?format=csv&limit=60");
        String link = first.header("Link").replaceAll("<(.*)>; rel=\"next\"", "$1");
        ApiClient.Reply second =
                http.get(URI.create(INDEX + "/history").resolve(link).toString());

        assertEquals(61, first.text().lines().count());
        assertEquals(
                "time,index,status,value,raw,reason,warnings\n"
                        + "2023-04-12T17:01:00Z,sim-btc-vxbt-30d,unavailable,,,market-silent,\n",
                second.text());
        assertEquals("", second.header("Link"));
    }

    @Test
    void anExplanationAddsUpToTheStoredValue() {
        JsonNode stored = http.get(INDEX + "/history?limit=1").ok().at("/values/0");
        JsonNode explained = http.get(INDEX + "/explain?" + AT_START).ok();

        assertEquals(stored.get("raw"), explained.get("raw"));
        assertEquals(2, explained.get("expiries").size());
        for (JsonNode expiry : explained.get("expiries")) {
            double strikes = expiry.findValues("contribution").stream()
                    .mapToDouble(JsonNode::asDouble)
                    .sum();
            assertEquals(
                    expiry.get("variance").asDouble(),
                    strikes + expiry.get("adjustment").asDouble(),
                    1e-12);
        }
        http.get(INDEX + "/explain?at=2020-01-01").problem(404);
    }

    @Test
    void aFlatMarketHasAFlatSmileAndTermStructure() {
        JsonNode smile =
                http.get("/v1/markets/sim-btc/smile?tenor=21d&" + AT_START).ok();
        JsonNode term =
                http.get("/v1/markets/sim-btc/term-structure?" + AT_START).ok();

        assertTrue(smile.get("points").size() > 20);
        smile.get("points")
                .forEach(point -> assertEquals(0.6, point.get("volatility").asDouble(), 1e-5));
        assertEquals(60, term.at("/points/4/raw").asDouble(), 0.2);
        assertEquals("no-expiries", term.at("/points/6/reason").asText());
    }

    @Test
    void aSilentMarketGivesNoAnalyticsFromItsOldQuotes() {
        assertEquals(
                "market-silent",
                http.get("/v1/markets/sim-btc/smile").ok().get("reason").asText());
        assertTrue(http.get("/v1/markets/sim-btc/term-structure")
                .ok()
                .at("/points/3/raw")
                .isNull());
    }

    @Test
    void thePremiumIsRealisedLessImpliedVariance() {
        // Five log returns of ±0.002, so the variance is 0.002² a five-minute period, 105,120 periods a year.
        StringBuilder lines = new StringBuilder(FlatMarket.snapshot(START, 0.6));
        for (int period = 1; period <= 5; period++) {
            lines.append(FlatMarket.spot(START + period * 5 * Millis.MINUTE, 30_000 * Math.exp(0.002 * (period % 2))));
        }
        http.publish("moving-btc", lines.toString(), START + 25 * Millis.MINUTE);

        for (int days : List.of(30, 14)) {
            JsonNode reply = http.get("/v1/markets/moving-btc/variance-premium?tenor=" + days)
                    .ok();
            double implied = reply.get("implied").asDouble() / 100;
            assertEquals(0.6, implied, 0.005);
            assertEquals(0.42048, reply.get("realised_variance").asDouble(), 1e-9);
            assertEquals(0.42048 - implied * implied, reply.get("premium").asDouble(), 1e-9);
            assertEquals(5.0 / (days * 288), reply.get("coverage").asDouble(), 1e-12);
            assertEquals(List.of("window-open"), reply.findValuesAsText("code"));
        }
    }

    @Test
    void aMarketShowsItsFeedAndHowFarItHasPublished() {
        Eventually.until(
                "the last cut is confirmed",
                () -> http.get("/v1/markets/sim-btc")
                        .text()
                        .contains("\"published_through\":\"2023-04-12T17:01:00Z\""));
        JsonNode market = http.get("/v1/markets/SIM-BTC").ok();

        assertEquals("live", market.get("feed").asText());
        assertEquals("2023-04-12T17:01:00Z", market.get("closed_through").asText());
        assertTrue(market.get("simulated").asBoolean());
        assertEquals(5, market.get("indices").size());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            indices/sim-btc-vxbt-30d/history?limit=10001                  | limit  | 1 to 10000
            indices/sim-btc-vxbt-30d/history?limit=-1                     | limit  | 1 to 10000
            indices/sim-btc-vxbt-30d/history?limit=1&limit=2              | limit  | twice
            indices/sim-btc-vxbt-30d/history?step=0s                      | step   | 1ms to 365d
            indices/sim-btc-vxbt-30d/history?step=often                   | step   | 1ms to 365d
            indices/sim-btc-vxbt-30d/history?from=yesterday               | from   | ISO 8601
            indices/sim-btc-vxbt-30d/history?from=2024-01-01&to=2023-01-01 | from  | later
            indices/sim-btc-vxbt-30d/history?format=xml                   | format | json or csv
            indices/sim-btc-vxbt-30d/history?cursor=%25                   | cursor | next
            indices/sim-btc-vxbt-30d/history?form=1                       | form   | from, to, limit
            indices/sim-btc-vxbt-30d/explain?at=                          | at     | ISO 8601
            markets/sim-btc/smile?tenor=36h                               | tenor  | 1d to 3650d
            """)
    void aBadParameterIsNamedWithWhatIsValid(String path, String name, String valid) {
        assertEquals(
                name,
                http.get("/v1/" + path)
                        .problem(400, name, valid)
                        .get("parameter")
                        .asText());
    }

    @Test
    void whatDoesNotExistIsAProblemDocument() throws IOException {
        JsonNode typo = http.get("/v1/indices/sim-btc-bitvl-30d").problem(404, "sim-btc-bitvol-30d");
        assertEquals("sim-btc-bitvol-30d", typo.at("/near/0").asText());
        http.get("/v1/markets/sim-btx/smile").problem(404, "sim-btc");
        http.get("/v2").problem(404, "/openapi.json");
        http.get("/assets/..%2Fhttp%2Fopenapi.json").problem(404);
        ApiClient.Reply wrongMethod = http.send("DELETE", INDEX, new byte[0]);
        wrongMethod.problem(405);
        assertEquals("GET, HEAD, OPTIONS", wrongMethod.header("Allow"));

        for (String target : List.of("/%zz", "/v1/indices?a=%zz", "/" + "a".repeat(9_000))) {
            String reply = http.rawReply("GET " + target + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n");
            assertTrue(reply.startsWith("HTTP/1.1 4") && reply.contains("application/problem+json"), reply);
        }
    }

    @Test
    void largeRepliesAreGzippedOnlyOnRequest() throws IOException {
        ApiClient.Reply plain = http.get(INDEX + "/history", "Accept-Encoding", "br, gzip;q=0");
        ApiClient.Reply packed = http.get(INDEX + "/history", "Accept-Encoding", "br, gzip;q=0.5");

        assertEquals("", plain.header("Content-Encoding"));
        assertEquals("gzip", packed.header("Content-Encoding"));
        assertArrayEquals(plain.bytes(), new GZIPInputStream(new ByteArrayInputStream(packed.bytes())).readAllBytes());
    }

    @Test
    void onlyListedOriginsMayReadAndNoneMayWrite() {
        String allowed = "Access-Control-Allow-Origin";
        String desk = "https://desk.example";

        assertEquals(desk, http.get(INDEX, "Origin", desk).header(allowed));
        assertEquals(
                desk,
                http.send("OPTIONS", INDEX + "/stream", new byte[0], "Origin", desk)
                        .header(allowed));
        assertEquals("", http.get(INDEX, "Origin", "https://other.example").header(allowed));
        assertEquals(
                "",
                http.send("OPTIONS", "/v1/markets/a-btc/ticks", new byte[0], "Origin", desk)
                        .header(allowed));
        http.post("a-btc", FlatMarket.spot(START, 1), "Origin", desk).problem(403, "Origin");
    }

    @Test
    void thePageHasAStrictPolicyAndRevalidates() {
        ApiClient.Reply page = http.get("/");

        assertTrue(page.header("Content-Security-Policy").startsWith("default-src 'none'; script-src 'self';"));
        assertEquals(304, http.get("/", "If-None-Match", page.header("ETag")).status());
        assertEquals(200, http.send("HEAD", "/", new byte[0]).status());
    }
}
