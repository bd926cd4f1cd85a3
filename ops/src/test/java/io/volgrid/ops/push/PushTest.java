package io.volgrid.ops.push;

import static io.volgrid.ops.cli.Ran.volgrid;
import static io.volgrid.ops.cli.SimulatedFiles.at;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.Node;
import io.volgrid.node.NodeSetup;
import io.volgrid.node.api.Series;
import io.volgrid.node.derived.DerivedFeeds;
import io.volgrid.ops.cli.Ran;
import io.volgrid.ops.cli.SimulatedFiles;
import io.volgrid.ops.command.Console;
import io.volgrid.ops.push.FaultyProxy.Fault;
import io.volgrid.protocol.settings.IndexSettings;
import io.volgrid.protocol.text.TickLines;
import io.volgrid.protocol.text.Times;
import io.volgrid.protocol.values.ValueJson;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Pushes to a real node. Each test has markets of its own. */
class PushTest {
    private static final String DERIVED = """
            volgrid.markets { one-btc.supply = 2e7, one-eth.supply = 1.2e8, all-btc.supply = 2e7 }
            volgrid.index = [one-composite-dvix-7d]
            volgrid.pools.all-btc.members = [one-btc, two-btc]
            volgrid.composites.broad { members = [all-btc-dvix-7d, one-eth-dvix-7d], interval = 2s }
            """;
    private static final int BATCH_TICKS = 400;
    private static final Duration MAX_WAIT = Duration.ofSeconds(90);

    @TempDir
    static Path folder;

    private static Node node;
    private static Path smallBatches;

    @BeforeAll
    static void start() {
        Config config = ConfigFactory.parseMap(Map.of(
                        "volgrid.port",
                        0,
                        "volgrid.clock",
                        "ticks",
                        "volgrid.limits.batch-ticks",
                        2_000,
                        "volgrid.data",
                        folder.resolve("data").toString()))
                .withFallback(ConfigFactory.parseString(DERIVED));
        node = Node.start(NodeSetup.of(config, DerivedFeeds.of(IndexSettings.from(config), Millis.NEVER)));
        smallBatches = SimulatedFiles.save(folder, "volgrid.limits.batch-ticks = " + BATCH_TICKS);
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void aFileAddsOnlyItsNewRowsWhateverItIsPushedWith() {
        List<Tick> ticks = SimulatedFiles.ticks("grown-btc", 0, 30);
        List<Tick> early =
                ticks.stream().filter(tick -> tick.timeMillis() <= at(9)).toList();
        List<Tick> more =
                ticks.stream().filter(tick -> tick.timeMillis() <= at(19)).toList();
        Path first = SimulatedFiles.write(folder, "grown-btc", early);
        Path grown = SimulatedFiles.write(folder, "grown-btc", more);
        Path whole = SimulatedFiles.write(folder, "grown-btc", ticks);

        push(first, first).done();
        long stored = stored("grown-btc");
        push(first).done().said("stored 0 new");
        assertEquals(stored, stored("grown-btc"));
        push(grown, whole, first).done();
        Ran.withInput(SimulatedFiles.lines("grown-btc", ticks), "push", "-", "--to", url())
                .done()
                .said("stored 0 new");

        assertEquals(stored + ticks.size() - early.size(), stored("grown-btc"));
        assertServedAsReplayed(volgrid("replay", whole, "--index=grown-btc-bitvol,grown-btc-dvix", "--format=json"));
    }

    @Test
    void aRatesFileCanBePushedAgainWithOtherFiles() {
        List<Tick> ticks = SimulatedFiles.ticks("rated-btc", 0, 20);
        Path early = SimulatedFiles.write(
                folder,
                "rated-btc",
                ticks.stream().filter(tick -> tick.timeMillis() <= at(9)).toList());
        Path late = SimulatedFiles.write(
                folder,
                "rated-btc",
                ticks.stream().filter(tick -> tick.timeMillis() > at(9)).toList());
        Path rates = SimulatedFiles.save(
                folder,
                Stream.of(-90_000, 5, 15)
                        .map(second -> TickLines.write(new Tick.Rates(at(second), 4.3, new TreeMap<>()), null) + "\n")
                        .collect(Collectors.joining()));

        push(early, late, rates).done();
        push(early, rates).done();
        push(late, rates).done();

        assertServedAsReplayed(
                volgrid("replay", early, late, rates, "--index=rated-btc-bvx,rated-btc-bitvol", "--format=json"));
    }

    @Test
    void anEditedOrShortenedFileIsRefusedWithoutAsNew() {
        List<Tick> ticks = SimulatedFiles.ticks("edited-btc", 0, 10);
        push(SimulatedFiles.write(folder, "edited-btc", ticks.subList(0, 100))).done();
        push(SimulatedFiles.write(folder, "edited-btc", ticks)).done();
        long stored = stored("edited-btc");
        List<Tick> changed = new ArrayList<>(ticks);
        changed.set(200, new Tick.Spot(ticks.get(200).timeMillis(), "btc", 1234));
        Path edited = SimulatedFiles.write(folder, "edited-btc", changed);

        push(edited).refusedWith(edited.toString(), "edited", "--as-new");
        push(SimulatedFiles.write(folder, "edited-btc", ticks.subList(0, 50))).refusedWith("shortened");
        push(SimulatedFiles.write(folder, "edited-btc", ticks.subList(0, 150))).refusedWith("shortened");
        assertEquals(stored, stored("edited-btc"));

        push(edited, "--as-new").done();
        push(edited).done();
        assertEquals(stored + ticks.size() - 100, stored("edited-btc"));
    }

    @Test
    void badInputStoresNothingAndTheNodesRefusalNamesTheFilesLine() {
        List<Tick> ticks = SimulatedFiles.ticks("bad-btc", 0, 30);
        String lines = SimulatedFiles.lines("bad-btc", ticks);
        String lastLine = " line " + (ticks.size() + 1);

        push(SimulatedFiles.save(folder, lines + "{\"type\":\"spot\"}\n")).refusedWith(lastLine);
        assertFalse(node.grid().markets().contains(MarketId.parse("bad-btc")));

        String jump = SimulatedFiles.lines("bad-btc", List.of(new Tick.Spot(at(0) + 30 * Millis.DAY, "btc", 1)));
        Path jumping = SimulatedFiles.save(folder, lines + jump);
        push(jumping).refusedWith(jumping + lastLine + ":", "refused");
    }

    @Test
    void noFaultDoublesOrLosesATick() throws IOException {
        List<Tick> ticks = SimulatedFiles.ticks("faulty-btc", 0, 120);
        Path file = SimulatedFiles.write(folder, "faulty-btc", ticks);
        List<Fault> faults = List.of(Fault.REPLY_LOST, Fault.UNAVAILABLE, Fault.NONE);

        try (FaultyProxy dying = new FaultyProxy(url(), post -> post == 0 ? Fault.NONE : Fault.REPLY_LOST);
                FaultyProxy down = new FaultyProxy(url(), post -> Fault.UNAVAILABLE);
                FaultyProxy flaky =
                        new FaultyProxy(url(), post -> post == 4 ? Fault.CONFLICT : faults.get(post % faults.size()))) {
            Ran broken = volgrid("push", file, "--config", smallBatches, "--to", dying.url(), "--retry-for=0s");
            assertEquals(Console.FAILED, broken.said("gave up", "again").status());
            volgrid("push", file, "--config", smallBatches, "--to", down.url() + "," + flaky.url())
                    .done()
                    .said("were there already");
        }

        // The same ticks without faults. The batches are too large for this node, so push must shrink them.
        volgrid("push", SimulatedFiles.write(folder, "smooth-btc", ticks), "--to", url())
                .done();
        assertTrue(ticks.size() > 2_000);
        assertEquals(stored("smooth-btc"), stored("faulty-btc"));
        assertServedAsReplayed(volgrid("replay", file, "--index=faulty-btc-bitvol", "--format=json"));
    }

    @Test
    void derivedMarketsServeWhatReplayGivesAcrossARestart() {
        Map<String, List<Tick>> ticks = new TreeMap<>(Map.of(
                "one-btc", SimulatedFiles.ticks("one-btc", 0, 81),
                "one-eth", SimulatedFiles.ticks("one-eth", 5, 70),
                "two-btc", SimulatedFiles.ticks("two-btc", 3, 30)));
        List<Path> firstParts = new ArrayList<>();
        List<Path> wholes = new ArrayList<>();
        ticks.forEach((market, all) -> {
            firstParts.add(SimulatedFiles.write(
                    folder,
                    market,
                    all.stream().filter(tick -> tick.timeMillis() <= at(16)).toList()));
            wholes.add(SimulatedFiles.write(folder, market, all));
        });

        firstParts.forEach(part -> push(part).done());
        awaitValue("broad", at(16));
        awaitValue("one-composite-dvix-7d", at(16));
        stop();
        start();
        push(wholes).done();

        Ran replayed = volgrid(
                "replay",
                wholes,
                "--config",
                SimulatedFiles.save(folder, DERIVED),
                "--index=broad,all-btc-dvix-7d,one-composite-dvix-7d",
                "--format=json");
        assertEquals(3, replayed.done().indices().size());
        assertEquals("calculated", replayed.json("broad").get(37).get("status").asText());
        assertServedAsReplayed(replayed);
    }

    private static void assertServedAsReplayed(Ran replayed) {
        for (String index : replayed.done().indices()) {
            List<String> expected = replayed.out()
                    .lines()
                    .filter(line -> line.startsWith("{\"index\":\"" + index + '"'))
                    .toList();
            long lastMillis = Times.parseMillis(
                    Ran.parse(expected.get(expected.size() - 1)).get("time").asText());
            List<IndexValue> served = node.grid()
                    .history(awaitValue(index, lastMillis), 0, lastMillis + Millis.DAY, 0, 10_000)
                    .toCompletableFuture()
                    .join();
            assertEquals(expected, served.stream().map(ValueJson::text).toList());
        }
    }

    private static Series awaitValue(String index, long timeMillis) {
        return assertTimeoutPreemptively(
                MAX_WAIT,
                () -> {
                    while (true) {
                        Optional<Series> series = node.grid()
                                .index(index)
                                .filter(found -> found.latest().timeMillis() >= timeMillis);
                        if (series.isPresent()) {
                            return series.get();
                        }
                        Thread.sleep(20);
                    }
                },
                index + " has no value at " + Millis.iso(timeMillis));
    }

    private static long stored(String market) {
        return node.grid()
                .status(MarketId.parse(market))
                .toCompletableFuture()
                .join()
                .ticks();
    }

    private static Ran push(Object... args) {
        return volgrid("push", List.of(args), "--config", smallBatches, "--to", url());
    }

    private static String url() {
        return "http://127.0.0.1:" + node.httpPort();
    }
}
