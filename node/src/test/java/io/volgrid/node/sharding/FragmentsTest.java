package io.volgrid.node.sharding;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import akka.actor.ActorSystem;
import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorRef;
import akka.actor.typed.javadsl.Adapter;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.ConfigFactory;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Term;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.model.Warning;
import io.volgrid.calculators.state.CutPlan;
import io.volgrid.calculators.state.ExpiryCut;
import io.volgrid.calculators.state.IndexCut;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.node.ledger.MarketProgress;
import io.volgrid.node.market.Requests;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.Fragment;
import io.volgrid.protocol.cluster.MessageSizes;
import io.volgrid.protocol.cluster.Published;
import io.volgrid.protocol.cluster.Stamp;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToIndex;
import io.volgrid.protocol.cluster.ToInstrument;
import io.volgrid.protocol.cluster.ToMarket;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The largest message of each kind, against the frame. */
class FragmentsTest {
    private static final Random RANDOM = new Random(1);
    private static final long TIME = 1_767_614_400_000L;
    private static final MarketId MARKET = new MarketId("v".repeat(32), "a".repeat(32));
    private static final Stamp STAMP = new Stamp(MARKET, 1, TIME, TIME - 1);
    private static final String INDEX = "i".repeat(100);
    private static final IndexSpec SPEC =
            new IndexSpec(INDEX, "bvx", 1, 30, 1_000, Parameters.NONE.with("p", text(1_996)));
    private static final Instrument FUTURE = new Instrument(
            text(100), MARKET.asset(), Instrument.Kind.FUTURE, TIME, 0, Instrument.Currency.USD, text(100), null);

    private static ActorSystem system;
    private static MessageSerializer serializer;
    private static Fragments fragments;

    private final BlockingQueue<Object> received = new LinkedBlockingQueue<>();
    private final ActorRef<Object> entity =
            Adapter.spawnAnonymous(system, fragments.joiningFor(Behaviors.receiveMessage(message -> {
                received.add(message);
                return Behaviors.same();
            })));

    @BeforeAll
    static void start() {
        system = ActorSystem.create(
                "volgrid",
                ConfigFactory.load(ConfigFactory.parseString("akka.actor.provider = local")
                        .withFallback(ConfigFactory.parseResources("volgrid.conf"))));
        serializer = new MessageSerializer((ExtendedActorSystem) system);
        fragments = new Fragments(Adapter.toTyped(system));
    }

    @AfterAll
    static void stop() {
        system.terminate();
        system.getWhenTerminated().toCompletableFuture().join();
    }

    @Test
    void eachKindThatCanOutgrowAFrameArrivesWhole() throws InterruptedException {
        SortedMap<String, List<Double>> memories = new TreeMap<>();
        times(3_000, () -> text(100)).forEach(key -> memories.put(key, List.of(1.0, 2.0, 3.0)));
        List<Long> expiries = times(20_000, () -> TIME);
        List<Tick.Member> members = IntStream.range(0, 256)
                .mapToObj(i -> new Tick.Member(TIME, text(100), 1.0, 1.0, null, warnings(i < 5 ? 20 : 0)))
                .toList();
        InstrumentState.Snapshot base = new InstrumentState.Snapshot(prices(1_000), 1, times(128, () -> text(100)));
        ToInstrument.Update update = new ToInstrument.Update(
                "", STAMP, 0, new CutPlan.Change(FUTURE, expiries), base, 0, 1, TickBlock.of(List.of()));
        // Only a raised volgrid.limits.levels lets one instrument's prices outgrow a frame.
        ToExpiry.Priced deep = new ToExpiry.Priced(FUTURE, prices(2_000));
        MarketFacts facts = new MarketFacts(TIME, 1, 1, members);

        for (ClusterMessage.Addressed message : List.of(
                expiryTask(times(20_000, () -> text(100)), 0, null),
                expiryTask(List.of(), 64, null),
                expiryTask(List.of(), 0, memories),
                new ToIndex.Task(STAMP, new IndexCut(INDEX, SPEC, 0, TIME, 0, facts, null, expiries, 1, null), 1),
                new ToInstrument.Bundle("#1", List.of(update)),
                new ToExpiry.Reports(List.of(new ToExpiry.Report(STAMP, TIME, deep))),
                new ToExpiry.Seed(STAMP, TIME, 0, List.of(deep)),
                new ToMarket.IndexStored(MARKET, INDEX, 0, text(100_000)))) {
            String manifest = serializer.manifest(message);
            byte[] whole = serializer.write(message);
            List<Fragment> pieces = fragments.split(message);
            assertTrue(whole.length <= MessageSizes.maxBytes(message), manifest + " is within its bound");
            assertTrue(pieces.size() > 1, manifest + " is split");

            for (Fragment piece : pieces) {
                assertTrue(serializer.write(piece).length <= serializer.maxBytes());
                entity.tell(piece);
            }

            assertArrayEquals(whole, serializer.write(received.poll(1, TimeUnit.MINUTES)), manifest);
        }
    }

    @Test
    void aMessageThatFitsStaysReadableByTheRelease() {
        ToExpiry.Task task = expiryTask(times(2_500, () -> "n".repeat(100)), 0, null);

        assertTrue(MessageSizes.maxBytes(task) > serializer.maxBytes(), "only its encoding shows that it fits");
        assertEquals(List.of(), fragments.split(task));
    }

    @Test
    void aLostFragmentLosesOnlyItsOwnMessage() throws InterruptedException {
        ToExpiry.Task task = expiryTask(times(1_000, () -> text(100)), 0, null);
        List<List<Fragment>> sendings = times(3, () -> fragments.split(task));

        for (int part = 0; part < sendings.get(0).size(); part++) {
            for (int sending = 0; sending < sendings.size(); sending++) {
                // The first two lose their first and second part.
                if (sending == 2 || sending != part) {
                    entity.tell(sendings.get(sending).get(part));
                }
            }
        }
        entity.tell("the end");

        assertEquals(task, received.poll(1, TimeUnit.MINUTES));
        assertEquals("the end", received.poll(1, TimeUnit.MINUTES));
    }

    @Test
    void repliesAndValuesAlwaysFit() {
        String hash = "f".repeat(64);
        MarketProgress progress = new MarketProgress(Tick.Feed.State.LIVE);
        progress.dispatched = new MarketProgress.Dispatched(0, 0, 0, Tick.Feed.State.LIVE, times(64, () -> INDEX));
        Reading reading = new Reading(
                1.0,
                null,
                times(16, () -> new Term(TIME, 1, 1, 1.0, 1, 1, 1, Term.Measure.VARIANCE, 1)),
                Collections.emptySortedMap(),
                times(256, () -> new Reading.Member(text(100), 1, 1, 1)),
                warnings(Warning.MAX_PER_VALUE));
        Published.Latest latest = new Published.Latest(
                MARKET, SPEC, new IndexValue(INDEX, TIME, TIME, 1, IndexValue.Status.CALCULATED, null, TIME, reading));

        assertTrue(serializer.write(new Published(List.of(latest))).length <= MessageSizes.maxBytes(latest));
        for (Object message : List.of(
                new Published(List.of(latest)),
                new Requests.Marks(
                        times(Requests.MARKS_PER_PAGE, () -> new PushMark(hash, hash, hash, TIME, TIME, true))),
                new Requests.Status(progress.status(MARKET, "node", "x" + "\uD83D\uDE00".repeat(200_000)), true))) {
            assertTrue(serializer.write(message).length <= serializer.maxBytes(), serializer.manifest(message));
        }
    }

    private static ToExpiry.Task expiryTask(
            List<String> removed, int requests, SortedMap<String, List<Double>> memories) {
        ExpiryCut cut = new ExpiryCut(
                TIME,
                new Chain.Context(TIME, 1, 1, 0.1, true, true),
                Instrument.Currency.USD,
                FUTURE.name(),
                removed,
                times(requests, () -> new ExpiryCut.Request(INDEX, SPEC, true, true)));
        return new ToExpiry.Task(STAMP, 0, cut, memories, 0, 0);
    }

    private static Prices prices(int levels) {
        double[] numbers = new double[2 * levels];
        Arrays.fill(numbers, Math.PI);
        OrderBook book = new OrderBook(Levels.of(numbers), Levels.of(numbers));
        return new Prices(1, book, times(4, () -> new Prices.PastBook(book, TIME)));
    }

    private static List<Warning> warnings(int count) {
        return times(count, () -> new Warning("c".repeat(40), text(500), text(100), TIME, Math.PI, Math.PI, TIME));
    }

    /** Three bytes a character, and hardly compressible. */
    private static String text(int length) {
        return RANDOM.ints(length, 0x4e00, 0xd000).mapToObj(Character::toString).collect(Collectors.joining());
    }

    private static <T> List<T> times(int count, Supplier<T> item) {
        return Stream.generate(item).limit(count).toList();
    }
}
