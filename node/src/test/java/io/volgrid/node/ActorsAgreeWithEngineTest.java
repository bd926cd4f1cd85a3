package io.volgrid.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.node.audit.Verifier;
import io.volgrid.node.entity.EntitySender;
import io.volgrid.node.market.Requests;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToIndex;
import io.volgrid.protocol.cluster.ToInstrument;
import io.volgrid.protocol.cluster.ToMarket;
import io.volgrid.testing.Eventually;
import io.volgrid.testing.RandomMarket;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded random markets through the sharded entities, with faults, against the single-threaded engine. */
class ActorsAgreeWithEngineTest {
    private static final long START = Instant.parse("2025-03-04T23:58:30Z").toEpochMilli();
    private static final String SMALL_CHECKPOINTS =
            "volgrid.store.checkpoint-cuts = 15, volgrid.store.checkpoint-ticks = 400\n";

    private static TestNode byTicks;
    private static TestNode byWall;

    @BeforeAll
    static void start(@TempDir Path data) {
        byTicks = new TestNode(data.resolve("ticks"), SMALL_CHECKPOINTS + "volgrid.clock = ticks");
        byWall = new TestNode(data.resolve("wall"), SMALL_CHECKPOINTS + "volgrid.every = 100ms");
    }

    @AfterAll
    static void stop() {
        byTicks.close();
        byWall.close();
    }

    @AfterEach
    void mendChannels() {
        byTicks.channel = (message, post) -> post.send(message);
        byWall.channel = byTicks.channel;
    }

    @Test
    void batchBoundariesDoNotMatter() {
        for (int largestBatch : new int[] {3, 70, 100_000}) {
            MarketId market = new MarketId("batch" + largestBatch, "x");
            List<Tick> ticks = recording(market, 1);
            inBatches(ticks, new Random(largestBatch), largestBatch, batch -> byTicks.store(market, batch));
            assertAgrees(market, ticks);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {2, 3, 4, 5, 6, 7})
    void lostAndDoubledMessagesAndStoppedEntitiesChangeNothing(long seed) {
        MarketId market = new MarketId("faults" + seed, "x");
        List<Tick> ticks = recording(market, seed);
        Random random = new Random(seed);
        AtomicInteger faults = new AtomicInteger();
        byTicks.channel = unreliable(new Random(seed), faults);

        inBatches(ticks, random, 60, batch -> {
            byTicks.store(market, batch);
            if (random.nextInt(20) == 0) {
                byTicks.awaitPublished(market, Long.MAX_VALUE);
            }
            if (random.nextInt(25) == 0) {
                byTicks.send(new Requests.Stop(market));
            }
        });

        assertAgrees(market, ticks);
        assertTrue(faults.get() > 10, "faults injected: " + faults);
        assertEquals(
                ticks.stream().filter(tick -> !(tick instanceof Tick.Clock)).count(),
                byTicks.status(market).ticks());
    }

    @ParameterizedTest
    @ValueSource(longs = {8, 9})
    void onTheWallClockEarlyTicksWaitAndLateOnesCountTowardTheNextCut(long seed) throws InterruptedException {
        MarketId market = new MarketId("wall" + seed, "x");
        Random random = new Random(seed);
        long startMillis = System.currentTimeMillis();
        RandomMarket source = new RandomMarket(seed, "x", startMillis, 1_500);
        byWall.channel = unreliable(new Random(seed), new AtomicInteger());
        List<Tick> sent = new ArrayList<>(source.opening(startMillis));
        byWall.store(market, sent);
        for (int round = 0; round < 40; round++) {
            List<Tick> batch = new ArrayList<>();
            long now = System.currentTimeMillis();
            for (int i = 0; i < 15; i++) {
                batch.addAll(source.next(now + random.nextInt(1_200) - 600, startMillis));
            }
            byWall.store(market, batch);
            sent.addAll(batch);
            Thread.sleep(40);
        }
        long endMillis = Millis.ceil(System.currentTimeMillis() + 700, 100);
        Eventually.until(
                "the last early tick has had its cut",
                () -> byWall.status(market).publishedMillis() >= endMillis);

        List<Tick> log = byWall.export(market);
        List<Tick> counted = log.subList(1, log.size() - 1);
        assertEquals(tally(sent), tally(counted.stream().map(Tick::unpinned).toList()));
        assertTrue(
                counted.stream().anyMatch(tick -> tick.dueMillis() > Millis.ceil(tick.timeMillis(), 100)),
                "some were late");
        byWall.assertServes(TestNode.replay(market, log), endMillis);
        assertEquals(Optional.empty(), byWall.verify(market).difference());
    }

    @Test
    void deepBooksAndLargeBatchesCrossInParts() {
        MarketId market = new MarketId("deep", "x");
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Settings(START, MarketRules.defaults(market, 1_000))));
        ticks.addAll(new RandomMarket(1, "x", START, Millis.DAY).opening(START));
        List<String> names = ticks.stream()
                .filter(Tick.Quote.class::isInstance)
                .map(tick -> ((Tick.Quote) tick).instrument())
                .toList();
        Random random = new Random(1);
        for (int i = 0; i < 60; i++) {
            // Twenty books for one future, thinning so that it keeps the past ones, and one each for many options.
            ticks.add(new Tick.Book(
                    START + 1,
                    i < 20 ? "F2" : names.get(i),
                    new OrderBook(side(random, -1, 99 - i), side(random, 1, 99 - i))));
        }
        ticks.add(new Tick.Clock(START + 1_000));
        byTicks.store(market, ticks);
        byTicks.awaitPublished(market, Long.MAX_VALUE);

        byTicks.send(new ToExpiry.Retire(ClusterMessage.entityId(market, START + 20 * Millis.DAY)));
        List<Tick> more = List.of(
                new Tick.Book(START + 1_500, "F2", new OrderBook(side(random, -1, 1), side(random, 1, 1))),
                new Tick.Clock(START + 3_000));
        byTicks.store(market, more);
        ticks.addAll(more);

        byTicks.awaitPublished(market, Long.MAX_VALUE);
        byTicks.assertServes(TestNode.replay(market, ticks), Long.MAX_VALUE);
    }

    private static Levels side(Random random, int direction, double size) {
        double[] levels = new double[2 * Limits.DEFAULT.levelsPerSide()];
        for (int i = 0; i < levels.length; i += 2) {
            levels[i] = 100 + direction * (i + 1 + random.nextDouble()) / 1e4;
            levels[i + 1] = size + random.nextDouble() / 2;
        }
        return Levels.of(levels);
    }

    private static void assertAgrees(MarketId market, List<Tick> ticks) {
        Map<String, List<IndexValue>> expected = TestNode.replay(market, ticks);
        for (IndexValue.Status status : IndexValue.Status.values()) {
            assertTrue(
                    expected.values().stream().flatMap(List::stream).anyMatch(value -> value.status() == status),
                    "some value is " + status);
        }
        byTicks.awaitPublished(market, Long.MAX_VALUE);
        byTicks.assertServes(expected, Long.MAX_VALUE);
        assertEquals(expected, TestNode.replay(market, byTicks.export(market)));
        Verifier.Result verified = byTicks.verify(market);
        assertEquals(Optional.empty(), verified.difference());
        assertEquals(expected.values().stream().mapToLong(List::size).sum(), verified.values());
    }

    /** It crosses midnight and an expiry, has late ticks and a silence, and changes its settings twice. */
    private static List<Tick> recording(MarketId market, long seed) {
        Random random = new Random(seed);
        RandomMarket source = new RandomMarket(seed, "x", START, 25_000);
        MarketSettings settings = MarketRules.defaults(market, 1_000);
        List<IndexSpec> changed = new ArrayList<>(settings.indices().subList(1, 5));
        changed.set(0, changed.get(0).every(1_500));
        changed.add(new IndexSpec(null, "vxbt", 1, 7, 4_000, Parameters.NONE));
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Settings(START, settings)));
        ticks.addAll(source.opening(START));
        long time = START;
        for (int i = 0; i < 1_000; i++) {
            time += i == 500 ? 55_000 : random.nextInt(120);
            ticks.addAll(source.next(random.nextInt(10) == 0 ? time - random.nextInt(3_000) : time, time));
            if (i == 300 || i == 800) {
                ticks.add(new Tick.Settings(time, i == 300 ? new MarketSettings(changed, Parameters.NONE) : settings));
            }
        }
        ticks.add(new Tick.Clock(time + 1_000));
        return ticks;
    }

    private static void inBatches(List<Tick> ticks, Random random, int largest, Consumer<List<Tick>> send) {
        int start = 0;
        while (start < ticks.size()) {
            int end = Math.min(ticks.size(), start + 1 + random.nextInt(largest));
            send.accept(ticks.subList(start, end));
            start = end;
        }
    }

    /** Loses, doubles or stops the receiver of about one message in a hundred between entities. */
    private static BiConsumer<ClusterMessage.Addressed, EntitySender> unreliable(Random random, AtomicInteger faults) {
        return (message, post) -> {
            boolean betweenEntities = !(message instanceof ToMarket) || message instanceof ToMarket.Progress;
            int roll = betweenEntities ? random.nextInt(2_000) : Integer.MAX_VALUE;
            if (roll < 21) {
                faults.incrementAndGet();
            }
            if (roll >= 10) {
                post.send(message);
            }
            if (roll >= 10 && roll < 20) {
                post.send(message);
            } else if (roll == 20 || (roll == 21 && message instanceof ToIndex)) {
                if (message instanceof ToInstrument) {
                    post.send(new ToInstrument.Retire(message.entityId()));
                } else if (message instanceof ToExpiry) {
                    post.send(new ToExpiry.Retire(message.entityId()));
                } else if (message instanceof ToIndex) {
                    post.send(new ToIndex.Retire(message.entityId()));
                }
            }
        };
    }

    private static Map<Tick, Long> tally(List<Tick> ticks) {
        return ticks.stream().collect(Collectors.groupingBy(tick -> tick, Collectors.counting()));
    }
}
