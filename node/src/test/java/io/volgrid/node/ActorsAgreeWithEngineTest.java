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

/** Runs seeded random markets through the sharded entities, with faults, and compares with the engine's values. */
class ActorsAgreeWithEngineTest {
    private static final long START = Instant.parse("2025-03-04T23:58:30Z").toEpochMilli();
    private static final String SMALL_CHECKPOINTS =
            "volgrid.store.checkpoint-cuts = 15, volgrid.store.checkpoint-ticks = 400\n";

    private static TestNode onTicksClock;
    private static TestNode onWallClock;

    @BeforeAll
    static void start(@TempDir Path data) {
        onTicksClock = new TestNode(data.resolve("ticks"), SMALL_CHECKPOINTS + "volgrid.clock = ticks");
        onWallClock = new TestNode(data.resolve("wall"), SMALL_CHECKPOINTS + "volgrid.every = 100ms");
    }

    @AfterAll
    static void stop() {
        onTicksClock.close();
        onWallClock.close();
    }

    @AfterEach
    void resetChannels() {
        onTicksClock.channel = (message, sender) -> sender.send(message);
        onWallClock.channel = onTicksClock.channel;
    }

    @Test
    void batchBoundariesDoNotMatter() {
        for (int maxBatch : new int[] {3, 70, 100_000}) {
            MarketId market = new MarketId("batch" + maxBatch, "x");
            List<Tick> ticks = recording(market, 1);
            inBatches(ticks, new Random(maxBatch), maxBatch, batch -> onTicksClock.store(market, batch));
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
        onTicksClock.channel = unreliable(new Random(seed), faults);

        inBatches(ticks, random, 60, batch -> {
            onTicksClock.store(market, batch);
            if (random.nextInt(20) == 0) {
                onTicksClock.awaitPublished(market, Long.MAX_VALUE);
            }
            if (random.nextInt(25) == 0) {
                onTicksClock.send(new Requests.Stop(market));
            }
        });

        assertAgrees(market, ticks);
        assertTrue(faults.get() > 10, "faults injected: " + faults);
        assertEquals(
                ticks.stream().filter(tick -> !(tick instanceof Tick.Clock)).count(),
                onTicksClock.status(market).ticks());
    }

    @ParameterizedTest
    @ValueSource(longs = {8, 9})
    void onTheWallClockEarlyTicksWaitAndLateOnesCountTowardTheNextCut(long seed) throws InterruptedException {
        MarketId market = new MarketId("wall" + seed, "x");
        Random random = new Random(seed);
        long startMillis = System.currentTimeMillis();
        RandomMarket source = new RandomMarket(seed, "x", startMillis, 1_500);
        onWallClock.channel = unreliable(new Random(seed), new AtomicInteger());
        List<Tick> sent = new ArrayList<>(source.opening(startMillis));
        onWallClock.store(market, sent);
        for (int round = 0; round < 40; round++) {
            List<Tick> batch = new ArrayList<>();
            long now = System.currentTimeMillis();
            for (int i = 0; i < 15; i++) {
                batch.addAll(source.next(now + random.nextInt(1_200) - 600, startMillis));
            }
            onWallClock.store(market, batch);
            sent.addAll(batch);
            Thread.sleep(40);
        }
        long endMillis = Millis.ceil(System.currentTimeMillis() + 700, 100);
        Eventually.until(
                "the last early tick has had its cut",
                () -> onWallClock.status(market).publishedMillis() >= endMillis);

        List<Tick> log = onWallClock.export(market);
        List<Tick> counted = log.subList(1, log.size() - 1);
        assertEquals(
                countEach(sent), countEach(counted.stream().map(Tick::unpinned).toList()));
        assertTrue(
                counted.stream().anyMatch(tick -> tick.dueMillis() > Millis.ceil(tick.timeMillis(), 100)),
                "some were late");
        onWallClock.assertServes(TestNode.replay(market, log), endMillis);
        assertEquals(Optional.empty(), onWallClock.verify(market).difference());
    }

    @Test
    void deepBooksAndLargeBatchesAreSentInParts() {
        MarketId market = new MarketId("deep", "x");
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Settings(START, MarketRules.defaults(market, 1_000))));
        ticks.addAll(new RandomMarket(1, "x", START, Millis.DAY).opening(START));
        List<String> names = ticks.stream()
                .filter(Tick.Quote.class::isInstance)
                .map(tick -> ((Tick.Quote) tick).instrument())
                .toList();
        Random random = new Random(1);
        for (int i = 0; i < 60; i++) {
            // Twenty books for one future, with falling sizes so that it keeps them all, then one book per option.
            ticks.add(new Tick.Book(
                    START + 1,
                    i < 20 ? "F2" : names.get(i),
                    new OrderBook(side(random, -1, 99 - i), side(random, 1, 99 - i))));
        }
        ticks.add(new Tick.Clock(START + 1_000));
        onTicksClock.store(market, ticks);
        onTicksClock.awaitPublished(market, Long.MAX_VALUE);

        onTicksClock.send(new ToExpiry.Retire(ClusterMessage.entityId(market, START + 20 * Millis.DAY)));
        List<Tick> more = List.of(
                new Tick.Book(START + 1_500, "F2", new OrderBook(side(random, -1, 1), side(random, 1, 1))),
                new Tick.Clock(START + 3_000));
        onTicksClock.store(market, more);
        ticks.addAll(more);

        onTicksClock.awaitPublished(market, Long.MAX_VALUE);
        onTicksClock.assertServes(TestNode.replay(market, ticks), Long.MAX_VALUE);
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
        onTicksClock.awaitPublished(market, Long.MAX_VALUE);
        onTicksClock.assertServes(expected, Long.MAX_VALUE);
        assertEquals(expected, TestNode.replay(market, onTicksClock.export(market)));
        Verifier.Result verified = onTicksClock.verify(market);
        assertEquals(Optional.empty(), verified.difference());
        assertEquals(expected.values().stream().mapToLong(List::size).sum(), verified.values());
    }

    /** Ticks that cross midnight and an expiry, with late ticks, a silence and two changes of settings. */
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

    private static void inBatches(List<Tick> ticks, Random random, int maxSize, Consumer<List<Tick>> send) {
        int start = 0;
        while (start < ticks.size()) {
            int end = Math.min(ticks.size(), start + 1 + random.nextInt(maxSize));
            send.accept(ticks.subList(start, end));
            start = end;
        }
    }

    /** For about one message in a hundred between entities: drops it, sends it twice or stops its receiver. */
    private static BiConsumer<ClusterMessage.Addressed, EntitySender> unreliable(Random random, AtomicInteger faults) {
        return (message, sender) -> {
            boolean betweenEntities = !(message instanceof ToMarket) || message instanceof ToMarket.Progress;
            int roll = betweenEntities ? random.nextInt(2_000) : Integer.MAX_VALUE;
            if (roll < 21) {
                faults.incrementAndGet();
            }
            if (roll >= 10) {
                sender.send(message);
            }
            if (roll >= 10 && roll < 20) {
                sender.send(message);
            } else if (roll == 20 || (roll == 21 && message instanceof ToIndex)) {
                if (message instanceof ToInstrument) {
                    sender.send(new ToInstrument.Retire(message.entityId()));
                } else if (message instanceof ToExpiry) {
                    sender.send(new ToExpiry.Retire(message.entityId()));
                } else if (message instanceof ToIndex) {
                    sender.send(new ToIndex.Retire(message.entityId()));
                }
            }
        };
    }

    private static Map<Tick, Long> countEach(List<Tick> ticks) {
        return ticks.stream().collect(Collectors.groupingBy(tick -> tick, Collectors.counting()));
    }
}
