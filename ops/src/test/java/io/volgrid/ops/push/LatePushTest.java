package io.volgrid.ops.push;

import static io.volgrid.ops.cli.Ran.volgrid;
import static io.volgrid.ops.cli.SimulatedFiles.at;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.cli.SimulatedFiles;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.push.FaultyProxy.Fault;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.MarketData;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pushes files out of order to a real node. Each test has markets of its own. */
class LatePushTest {
    private static final String OPTION = "BTC-25DEC99-90000-C";

    @TempDir
    static Path folder;

    private static Node node;

    @BeforeAll
    static void start() {
        node = nodeOn("ticks");
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void anOlderFileIsRefusedHoweverItIsSentAndNothingIsStored() {
        Path today = SimulatedFiles.write(folder, "order-btc", 100, 5);
        Path yesterday = SimulatedFiles.write(folder, "order-btc", 0, 5);
        Path tomorrow = SimulatedFiles.write(folder, "order-btc", 200, 5);
        String twoMarkets = SimulatedFiles.lines("order-btc", SimulatedFiles.ticks("order-btc", 0, 5))
                + SimulatedFiles.lines("order-eth", SimulatedFiles.ticks("order-eth", 200, 5));
        push(today).done();
        MarketStatus before = status(node, "order-btc");

        push(yesterday).refusedWith(yesterday + " is too old for order-btc", Millis.iso(at(104)), "oldest first");
        push(yesterday, "--as-new").refusedWith("too old");
        push(tomorrow, yesterday).refusedWith(yesterday + " is too old");
        Ran.withInput(twoMarkets, "push", "-", "--to", url(node))
                .refusedWith("standard input is too old for order-btc");

        assertEquals(before, status(node, "order-btc"));
        assertFalse(node.grid().markets().contains(MarketId.parse("order-eth")));
        assertFalse(push(tomorrow).done().err().contains("late"));
        assertFalse(push(today).done().said("stored 0 new").err().contains("late"));
    }

    /** The expected value comes from a replay of the 13th alone. */
    @Test
    void yesterdaysRecordingDoesNotSpoilTodaysValues() throws IOException {
        Map<String, Object> settings = Map.of(
                "volgrid.port",
                0,
                "volgrid.clock",
                "ticks",
                "volgrid.every",
                "5m",
                "volgrid.data",
                folder.resolve("april").toString());
        try (Node april = Node.start(NodeSetup.of(ConfigFactory.parseMap(settings), List.of()))) {
            volgrid("push", firstLines("btc-2023-04-13", 12_000), "--to", url(april))
                    .done();
            volgrid("push", firstLines("btc-2023-04-12", 12_000), "--to", url(april))
                    .refusedWith("too old for deribit-btc");
            volgrid("push", firstLines("btc-2023-04-13", 24_000), "--to", url(april))
                    .done();

            URI history =
                    URI.create(url(april) + "/v1/indices/btc-bitvol-30d/history?from=2023-04-13T01:35:00Z&limit=1");
            try (InputStream body = history.toURL().openStream()) {
                JsonNode page = Ran.parse(new String(body.readAllBytes(), StandardCharsets.UTF_8));
                assertEquals(58.91, page.path("values").path(0).path("value").asDouble(), page::toString);
            }
        }
    }

    @Test
    void otherLateTicksAreStoredAndCounted() {
        push(file("some-btc", quote(10), quote(20))).done();

        push(file("some-btc", quote(10), quote(20), quote(15), quote(16), quote(30)))
                .done()
                .said("has 2 late ticks", "stored 3 new");
        push(file("some-btc", quote(30))).done().said("has 1 late tick:");
        push(file("some-btc", new Tick.Supply(at(1), "btc", 2e7))).done().said("has 1 late tick:");
        push(file("some-btc", new Tick.Rates(at(1), 4.3, new TreeMap<>())))
                .done()
                .said("stored 1 new");
    }

    @Test
    void aPinnedTickIsLateByItsCutNotItsTime() {
        push(file("pinned-btc", quote(10), quote(20))).done();

        push(file("pinned-btc", new Tick.Pinned(at(19), quote(5)))).refusedWith("too old");
        assertFalse(push(file("pinned-btc", new Tick.Pinned(at(21), quote(5))))
                .done()
                .err()
                .contains("late"));
    }

    @Test
    void aFileFromWeeksAgoCanBePushedAgain() {
        Path first = file("weeks-btc", quote(0));
        push(first, file("weeks-btc", quote(6 * 86_400), quote(12 * 86_400))).done();

        push(first).done().said("stored 0 new");
    }

    @Test
    void anInterruptedPushResumesUnlessNewerDataArrivedMeanwhile() throws IOException {
        Path resumed = file("resumed-btc", quote(10), quote(20), quote(12), quote(13));
        Path overtaken = file("overtaken-btc", quote(10), quote(20), quote(21), quote(22));
        pushFirstTwoTicks(resumed);
        pushFirstTwoTicks(overtaken);
        push(file("overtaken-btc", quote(50))).done();

        push(resumed).done().said("stored 2 new");
        push(overtaken).refusedWith("too old");
    }

    @Test
    void onTheWallClockOnlyAFileOlderThanTheMarketsDataIsRefused() {
        long nowMillis = System.currentTimeMillis();
        try (Node live = nodeOn("wall")) {
            for (long ageMillis : new long[] {30_000, 20_000}) {
                volgrid("push", file("wall-btc", quoteAt(nowMillis - ageMillis)), "--to", url(live))
                        .done();
            }
            Eventually.until(
                    "the quotes have counted", () -> status(live, "wall-btc").lastDataMillis() == nowMillis - 20_000);

            volgrid("push", file("wall-btc", quoteAt(nowMillis - 25_000)), "--to", url(live))
                    .refusedWith("too old");
        }
    }

    private static Path firstLines(String recording, int count) throws IOException {
        Path packed = MarketData.file("deribit-2023-04/" + recording + ".csv.gz");
        try (BufferedReader lines = new BufferedReader(
                new InputStreamReader(new GZIPInputStream(Files.newInputStream(packed)), StandardCharsets.UTF_8))) {
            return Files.write(
                    folder.resolve(recording + "-" + count + ".csv"),
                    lines.lines().limit(count).toList());
        }
    }

    private static void pushFirstTwoTicks(Path file) throws IOException {
        Path pairs = SimulatedFiles.save(folder, "volgrid.limits.batch-ticks = 2");
        try (FaultyProxy dying = new FaultyProxy(url(node), post -> post == 0 ? Fault.NONE : Fault.UNAVAILABLE)) {
            Ran broken = volgrid("push", file, "--config", pairs, "--to", dying.url(), "--retry-for=0s");
            assertEquals(Console.FAILED, broken.status(), broken.err());
        }
    }

    private static Node nodeOn(String clock) {
        String data = folder.resolve(clock).toString();
        return Node.start(NodeSetup.of(
                ConfigFactory.parseMap(Map.of("volgrid.port", 0, "volgrid.clock", clock, "volgrid.data", data)),
                List.of()));
    }

    private static Tick quote(int second) {
        return quoteAt(at(second));
    }

    private static Tick quoteAt(long timeMillis) {
        return new Tick.Quote(timeMillis, OPTION, 0.04, 0.05);
    }

    private static Path file(String market, Tick... ticks) {
        return SimulatedFiles.write(folder, market, List.of(ticks));
    }

    private static Ran push(Object... args) {
        return volgrid("push", List.of(args), "--to", url(node));
    }

    private static MarketStatus status(Node of, String market) {
        return of.grid().status(MarketId.parse(market)).toCompletableFuture().join();
    }

    private static String url(Node of) {
        return "http://127.0.0.1:" + of.httpPort();
    }
}
