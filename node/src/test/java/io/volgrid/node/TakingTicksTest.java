package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.market.Requests;
import io.volgrid.node.store.SeriesTable;
import io.volgrid.protocol.PushMark;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.RandomMarket;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Which batches a market accepts and refuses, and which keys, marks and settings it keeps across a restart. */
class TakingTicksTest {
    private static final long START = Instant.parse("2025-03-04T12:00:00Z").toEpochMilli();
    private static final String OPTION = "X-28MAR25-100-C";

    private static TestNode node;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = new TestNode(data, "volgrid { clock = ticks, limits.instruments = 3, cuts.most-ticks = 50 }");
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void oneBadTickRefusesItsWholeBatchAndCreatesNoMarket() {
        MarketId market = new MarketId("bad", "x");
        Tick unknown = new Tick.Quote(START, "mystery", 1, 2);

        assertEquals(
                1,
                assertRefused(Refusal.Kind.BAD_INPUT, "mystery", () -> node.append(market, spot(START), unknown))
                        .tickIndex());
        assertFalse(node.node.store().markets().all().contains(market));

        node.append(market, spot(START));
        assertRefused(Refusal.Kind.BAD_INPUT, "mystery", () -> node.append(market, spot(START + 5_000), unknown));
        assertRefused(
                Refusal.Kind.BAD_INPUT,
                "'eth'",
                () -> node.append(market, new Tick.Quote(START, "ETH-28MAR25-100-C", 1, 2)));
        assertRefused(Refusal.Kind.BAD_INPUT, "'y'", () -> node.append(market, new Tick.Spot(START, "y", 1)));
        assertEquals(List.of(spot(START)), storedSpots(node, market));
        assertEquals(START - 1, node.status(market).closedMillis());
    }

    @Test
    void eachLimitIsNamedAndItsBoundaryIsAccepted() {
        MarketId market = new MarketId("limits", "x");
        node.append(
                market,
                new Tick.Quote(START, OPTION, 1, 2),
                new Tick.Quote(START, "X-28MAR25-100-P", 1, 2),
                new Tick.Quote(START, "X-5MAR25", 1, 2));

        assertRefused(
                Refusal.Kind.BAD_INPUT,
                "limits.instruments",
                () -> node.append(market, new Tick.Quote(START, "X-28MAR25", 1, 2)));
        assertRefused(
                Refusal.Kind.BAD_INPUT, "longest-jump", () -> node.append(market, spot(START + 7 * Millis.DAY + 1)));
        assertRefused(
                Refusal.Kind.BAD_INPUT, "longest-jump", () -> node.append(market, spot(START - 7 * Millis.DAY - 1)));
        assertRefused(
                Refusal.Kind.BAD_INPUT,
                "limits.ahead",
                () -> node.append(market, spot(System.currentTimeMillis() + Millis.HOUR)));
        assertRefused(
                Refusal.Kind.BAD_INPUT,
                "max-ticks",
                () -> node.append(market, Collections.nCopies(50, spot(START)).toArray(Tick[]::new)));

        // A week later the future has expired, which frees its place. The silence is one log entry and one row.
        node.append(market, new Tick.Quote(START + 7 * Millis.DAY, "X-28MAR25", 1, 2));
        node.awaitPublished(market, Long.MAX_VALUE);
        SeriesTable.Key series =
                node.node.store().series().find(market, "limits-x-bvx-30d").orElseThrow();
        assertEquals(
                32,
                node.node
                        .store()
                        .values()
                        .startingBetween(series, 0, Long.MAX_VALUE, 100)
                        .size());
        assertEquals(
                Optional.empty(),
                node.grid
                        .atCut(market, START + 30_000, engine -> engine.market().outage())
                        .toCompletableFuture()
                        .join());
        assertEquals(
                Optional.of(Reason.MARKET_SILENT),
                node.grid
                        .atCut(market, START + 31_000, engine -> engine.market().outage())
                        .toCompletableFuture()
                        .join());
        assertEquals(5 * 7 * 86_400, node.verify(market).values());
    }

    @Test
    void aKeyIsAppliedOnceHoweverLongAgoAndAfterARestart() {
        MarketId market = new MarketId("keys", "x");
        Grid.Batch first = keyed("first", "a", spot(START));
        List<CompletableFuture<Grid.Receipt>> racing = IntStream.range(0, 8)
                .mapToObj(i -> node.grid.append(market, first).toCompletableFuture())
                .toList();
        racing.forEach(CompletableFuture::join);
        // More keys than the market keeps in memory.
        for (int round = 0; round < 11; round++) {
            String prefix = round + "/";
            IntStream.range(0, 100)
                    .mapToObj(
                            i -> node.grid.append(market, keyed(prefix + i, "")).toCompletableFuture())
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        node.send(new Requests.Stop(market));

        assertEquals(new Grid.Receipt(1, true), node.append(market, first));
        assertRefused(
                Refusal.Kind.KEY_REUSED,
                "another body",
                () -> node.append(market, keyed("first", "b", spot(START + 1))));
        assertEquals(List.of(spot(START)), storedSpots(node, market));
        assertFalse(node.append(new MarketId("otherkeys", "x"), first).duplicate());
    }

    @Test
    void aPushMarkMustContinueOneThatIsHeld() {
        MarketId market = new MarketId("marks", "x");
        PushMark one = new PushMark("f", "", "a1", 1, START, false);
        PushMark end = new PushMark("f", "a1", "a2", 2, START, true);
        PushMark grown = new PushMark("f", "a2", "a3", 3, START, false);

        Stream.of(one, end, grown).forEach(mark -> node.append(market, marked(mark)));

        assertTrue(node.append(market, marked(end)).duplicate());
        assertRefused(
                Refusal.Kind.MARK_CONFLICT,
                "continue",
                () -> node.append(market, marked(new PushMark("f", "a1", "b2", 2, START, false))));
        assertEquals(
                List.of(end, grown),
                node.grid.marks(market).toCompletableFuture().join());
        assertEquals(3, storedSpots(node, market).size());
    }

    @Test
    void storedSettingsAndClockApplyUntilTheOperatorSetsOthers(@TempDir Path data) {
        MarketId market = new MarketId("deribit", "x");
        try (TestNode first = new TestNode(data, "volgrid { clock = ticks, every = 10s, index = [x-bitvol-30d] }")) {
            first.append(market, spot(START), new Tick.Clock(START + 10_000));
        }
        try (TestNode plain = new TestNode(data, "volgrid.limits.markets = 2")) {
            plain.append(market, spot(START + 20_000), new Tick.Clock(START + 20_000));
            plain.awaitPublished(market, Long.MAX_VALUE);
            assertEquals(List.of(0L, 10L, 20L), seconds(plain, "deribit-x-bitvol-30d"));

            MarketId live = new MarketId("live", "x");
            assertRefused(
                    Refusal.Kind.BAD_INPUT,
                    "--clock ticks",
                    () -> plain.append(live, spot(System.currentTimeMillis() - 11 * Millis.MINUTE)));
            plain.append(live, spot(System.currentTimeMillis()));
            assertRefused(
                    Refusal.Kind.BAD_INPUT,
                    "limits.markets",
                    () -> plain.append(new MarketId("third", "x"), spot(System.currentTimeMillis())));
        }
        try (TestNode changed = new TestNode(data, "volgrid { clock = wall, every = 2s, index = [x-vxbt-7d] }")) {
            changed.append(market, spot(START + 34_000), new Tick.Clock(START + 34_000));
            changed.awaitPublished(market, Long.MAX_VALUE);
            assertEquals("ticks", changed.status(market).clock());
            assertEquals(List.of(30L, 32L, 34L), seconds(changed, "x-vxbt-7d"));
            assertEquals(List.of(0L, 10L, 20L), seconds(changed, "x-bitvol-30d"));
            Eventually.until(
                    "the old index is retired",
                    () -> changed.grid.indices().stream()
                            .noneMatch(index -> index.id().equals("x-bitvol-30d")));
            assertEquals(Optional.empty(), changed.verify(market).difference());
            assertTrue(assertThrows(BadInputException.class, () -> new TestNode(data, ""))
                    .getMessage()
                    .contains("another node"));
        }
    }

    @Test
    void cutsMissedWithAFeedAreNotCalculatedFromItsLastBooks(@TempDir Path data) {
        MarketId market = new MarketId("fed", "x");
        Feed silentFeed = new Feed() {
            @Override
            public List<MarketId> markets() {
                return List.of(market);
            }

            @Override
            public boolean reportsState() {
                return true;
            }

            @Override
            public AutoCloseable start(MarketId fed, FeedPort port) {
                return () -> {};
            }
        };
        try (TestNode fed = new TestNode(data, "volgrid.clock = ticks", silentFeed)) {
            Eventually.until(
                    "the feed shows as syncing", () -> fed.status(market).feed() == Tick.Feed.State.SYNCING);
            fed.store(market, new RandomMarket(1, "x", START, Millis.DAY).opening(START));
            fed.store(market, List.of(new Tick.Clock(START)));

            fed.send(new Requests.Stop(market));
            fed.store(market, List.of(new Tick.Clock(START + 1_000)));

            fed.awaitPublished(market, Long.MAX_VALUE);
            assertEquals(
                    Arrays.asList(null, Reason.FEED_DOWN),
                    fed.history("fed-x-bitvol-30d", Long.MAX_VALUE).stream()
                            .map(IndexValue::reason)
                            .toList());
        }
    }

    private static List<Long> seconds(TestNode from, String index) {
        return from.history(index, Long.MAX_VALUE).stream()
                .map(value -> (value.timeMillis() - START) / 1_000)
                .toList();
    }

    private static List<Tick> storedSpots(TestNode from, MarketId market) {
        return from.export(market).stream()
                .map(Tick::unpinned)
                .filter(Tick.Spot.class::isInstance)
                .toList();
    }

    private static Tick spot(long timeMillis) {
        return new Tick.Spot(timeMillis, "x", 100);
    }

    private static Grid.Batch keyed(String key, String body, Tick... ticks) {
        return new Grid.Batch(List.of(ticks), key, body, List.of());
    }

    private static Grid.Batch marked(PushMark mark) {
        return new Grid.Batch(List.of(spot(START)), null, "", List.of(mark));
    }

    private static Refusal assertRefused(Refusal.Kind kind, String phrase, Executable attempt) {
        Refusal refusal = assertThrows(Refusal.class, attempt);
        assertEquals(kind, refusal.kind(), refusal.getMessage());
        assertTrue(refusal.getMessage().contains(phrase), refusal.getMessage());
        return refusal;
    }
}
