package io.volgrid.node.http;

import static io.volgrid.node.http.FlatMarket.START;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.ApiClient;
import io.volgrid.node.TestNode;
import io.volgrid.node.api.Refusal;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** Runs the page in a real browser against a real node. Any error or warning in the console fails the test. */
class PageTest {
    private static final String CHART = ".chart-history .u-over";

    @TempDir
    private static Path data;

    @TempDir
    private static Path downloads;

    private static Browser browser;
    private static TestNode node;
    private static ApiClient http;

    @BeforeAll
    static void start() {
        browser = new Browser(downloads);
        node = TestNode.onTicksClock(data, "");
        http = node.http;
        // Calculated for 30 s, republished for 10, unavailable for 19, then calculated again.
        String snapshots = FlatMarket.snapshot(START, 0.6) + FlatMarket.snapshot(START + Millis.MINUTE, 0.7);
        http.publish("sim-btc", snapshots, START + 80 * Millis.SECOND);
    }

    @AfterEach
    void theConsoleIsClean() {
        assertEquals(List.of(), browser.consoleProblems());
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.close();
        }
        if (node != null) {
            node.close();
        }
    }

    private static void open(String fragment) {
        browser.driver().get("about:blank");
        browser.driver().get(http.url("/#" + fragment));
    }

    private static String latest(String index) {
        return String.format(
                Locale.ROOT,
                "%.2f",
                http.get("/v1/indices/" + index).ok().get("value").asDouble());
    }

    @Test
    void aValueUpdatesAndThePageSurvivesARestart() {
        String card = "[data-index=desk-btc-vxbt-30d]";
        http.publish("desk-btc", FlatMarket.snapshot(START, 0.5), START);
        open("/");
        browser.awaitText(card, latest("desk-btc-vxbt-30d"));
        assertEquals(List.of("SIMULATED"), browser.texts(".market .simulated"));

        http.publish("desk-btc", FlatMarket.snapshot(START + Millis.SECOND, 0.55), START + Millis.SECOND);
        browser.awaitText(card, latest("desk-btc-vxbt-30d"));
        browser.awaitText(card + " .change", "▲ 4.9");
        browser.find(card).click();
        browser.find(".strikes .counted");
        browser.find("#smile canvas");
        assertEquals(List.of(), browser.consoleProblems());

        node.close();
        browser.awaitText("#outage", "does not answer");
        node = TestNode.onTicksClock(data, "volgrid.port = " + http.port());
        http = node.http;
        http.publish("desk-btc", FlatMarket.snapshot(START + 2 * Millis.SECOND, 0.65), START + 5 * Millis.SECOND);

        browser.awaitText("#latest", latest("desk-btc-vxbt-30d"));
        browser.awaitText(".legend", "17:00:05");
        assertEquals(List.of(""), browser.texts("#outage"));
        // The browser itself reports each request that fails during the outage. Nothing else may be there.
        assertEquals(
                List.of(),
                browser.consoleProblems().stream()
                        .filter(line -> !line.contains("Failed to load resource"))
                        .toList());
    }

    @Test
    void aClickedPointShowsItsStrikesAndMakesALink() {
        open("/index/sim-btc-bitvol-30d");
        WebElement chart = browser.find(CHART);

        // A quarter of the way through 80 seconds.
        new Actions(browser.driver())
                .moveToElement(chart, -chart.getSize().width / 4, 0)
                .click()
                .perform();

        browser.awaitText("#explained", "17:00:20");
        JsonNode expiry = http.get("/v1/indices/sim-btc-bitvol-30d/explain?at=2023-04-12T17:00:20Z")
                .ok()
                .at("/expiries/0");
        JsonNode strike = expiry.findParents("strike").stream()
                .filter(row -> row.get("strike").asInt() == 33_000)
                .findFirst()
                .orElseThrow();
        String row = String.format(
                Locale.ROOT,
                "33,000 call %,.2f 1,000 %.6f",
                strike.get("price").asDouble(),
                strike.get("contribution").asDouble());
        browser.awaitText(".strikes tbody", row);
        browser.awaitText(".strikes tbody", "beyond tail");
        browser.awaitText("#smile", "60.00%");

        String link = browser.driver().getCurrentUrl();
        assertTrue(link.endsWith("?at=2023-04-12T17:00:20Z"), link);
        browser.driver().navigate().refresh();
        browser.awaitText("#explained", "17:00:20");
    }

    @Test
    void theChartWorksByKeyboardAndTellsStatusesApart() {
        open("/index/sim-btc-vxbt-30d");
        browser.find(CHART);
        WebElement chart = browser.find(".chart-history");

        chart.sendKeys(Keys.HOME, Keys.chord(Keys.SHIFT, Keys.RIGHT, Keys.RIGHT), Keys.ENTER);
        browser.awaitText("#explained", "republished: market silent");
        chart.sendKeys(Keys.RIGHT, Keys.ENTER);
        browser.awaitText("#explained", "unavailable: market silent");

        Set<Object> looks =
                Stream.of(10, 35, 50).map(PageTest::coloursNearTheTop).collect(Collectors.toSet());
        assertEquals(3, looks.size(), looks.toString());
    }

    /** The distinct colours of a short strip of the chart, above its curve, at a second of its 80. */
    private static Object coloursNearTheTop(int second) {
        return browser.driver().executeScript("""
                const over = document.querySelector(arguments[0]);
                const canvas = document.querySelector(".chart-history canvas");
                const x = (over.offsetLeft + over.offsetWidth * arguments[1] / 80) * devicePixelRatio;
                const context = new OffscreenCanvas(14, 1).getContext("2d");
                context.drawImage(canvas, -Math.round(x), -(over.offsetTop + 5) * devicePixelRatio);
                return [...new Set(new Uint32Array(context.getImageData(0, 0, 14, 1).data.buffer))].sort().join();
                """, CHART, second);
    }

    @Test
    void aWarningIsOnTheCardOnTheChartAndAtItsStrike() {
        String card = "[data-index=wide-btc-vxbt-30d]";
        long stubMillis = START + 10 * Millis.SECOND;
        http.publish("wide-btc", FlatMarket.snapshot(START, 0.6), stubMillis - Millis.SECOND);
        open("/index/wide-btc-vxbt-30d");
        browser.find(".strikes .counted");
        browser.awaitText(".legend", "17:00:09");
        assertEquals(List.of(), browser.texts("#strikes .warnings, .strikes .doubtful"));
        assertFalse(hasMarks(".chart-history"));

        http.publish("wide-btc", FlatMarket.withStubAsks(stubMillis), stubMillis + 10 * Millis.SECOND);

        browser.awaitText("#latest-warnings", "wide-quote");
        browser.awaitText(".legend", "wide-quote");
        Eventually.until("the chart has marks", () -> hasMarks(".chart-history"));
        open("/");
        browser.awaitText(card, "wide-quote");
        browser.find(card).click();
        browser.awaitText("#strikes .warnings", FlatMarket.STUB_PUT);
        browser.awaitText(".strikes .doubtful", "wide-quote");
        assertTrue(browser.texts(".strikes .doubtful").stream().allMatch(row -> row.startsWith("24,000")));
        Eventually.until("the strikes have marks", () -> hasMarks(".chart-strikes"));
        browser.awaitText("#smile .warnings", "delta-range");
        browser.awaitText("#premium .warnings", "window-open");
    }

    /** Whether a chart has a pixel in the colour of a warning's mark. */
    private static boolean hasMarks(String chart) {
        return Boolean.TRUE.equals(browser.driver().executeScript("""
                const [red, green, blue] = getComputedStyle(document.querySelector(".swatch.warning"), "::before")
                  .backgroundColor.match(/\\d+/g).map(Number);
                const canvas = document.querySelector(arguments[0] + " canvas");
                const context = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
                context.drawImage(canvas, 0, 0);
                const { data } = context.getImageData(0, 0, canvas.width, canvas.height);
                return data.some((part, i) => i % 4 === 0 && part === red && data[i + 1] === green && data[i + 2] === blue);
                """, chart));
    }

    @Test
    void frozenBooksAreNamedOnTheCard() {
        long movedMillis = START + 20 * Millis.SECOND;
        String lines = FlatMarket.snapshot(START, 0.6) + FlatMarket.spot(movedMillis, 31_000);
        http.publish("frozen-btc", lines, START + 45 * Millis.SECOND);

        open("/");

        browser.awaitText("[data-index=frozen-btc-vxbt-30d]", "unavailable: books frozen");
    }

    @Test
    void aDraggedSpanIsOverlaidAndDownloaded() throws IOException {
        open("/index/sim-btc-bvx-30d");
        WebElement chart = browser.find(CHART);
        int quarter = chart.getSize().width / 4;

        new Actions(browser.driver())
                .moveToElement(chart, -quarter, 0)
                .clickAndHold()
                .moveByOffset(quarter, 0)
                .moveByOffset(quarter, 0)
                .release()
                .perform();
        String span = "from=2023-04-12T17:00:20Z&to=2023-04-12T17:01:00Z";
        Eventually.until(
                "the span is in the address",
                () -> browser.driver().getCurrentUrl().endsWith(span));
        browser.find("#overlay").click();
        browser.awaitText(".legend", "BitSkew 30d");
        browser.find("#csv").click();

        Path file = downloads.resolve("sim-btc-bvx-30d.csv");
        Eventually.until("the file is downloaded", () -> file.toFile().length() > 0);
        assertEquals(
                http.get("/v1/indices/sim-btc-bvx-30d/history?format=csv&" + span)
                        .text(),
                Files.readString(file));
        assertEquals(5, browser.texts(".legend .key").size());
    }

    @Test
    void aMarketThatDoesNotAnswerShowsItsValuesAsStaleAndItsErrorAsText() {
        String markup = "<img src=x onerror=alert(1)>";
        try (StubbedServer stubbed = new StubbedServer(node.grid)) {
            stubbed.stub("status", () -> CompletableFuture.failedFuture(new Refusal(Refusal.Kind.UNAVAILABLE, markup)));
            browser.driver().get(stubbed.serve("").url("/"));

            browser.awaitText("[data-index=sim-btc-vxbt-30d]", "stale");
            browser.find("#nav-system").click();
            browser.awaitText("#view td", markup);
            browser.find(".member");
            assertEquals(List.of(), browser.texts("#view img"));
            browser.driver().get("about:blank");
        }
    }

    @Test
    void everyViewFitsAPhoneAndTheThemeSwitches() {
        browser.driver()
                .executeCdpCommand(
                        "Emulation.setDeviceMetricsOverride",
                        Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", false));
        try {
            Map.of("/", ".card", "/system", ".member", "/index/sim-btc-dvix-7d", ".strikes")
                    .forEach((fragment, part) -> {
                        open(fragment);
                        browser.find(part);
                        String overflow =
                                "return document.documentElement.scrollWidth - document.documentElement.clientWidth";
                        assertEquals(0L, browser.driver().executeScript(overflow), fragment);
                    });
            String before = browser.find("body").getCssValue("background-color");
            browser.find("#theme").click();
            assertNotEquals(before, browser.find("body").getCssValue("background-color"));
        } finally {
            browser.driver().executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
        }
    }
}
