package io.volgrid.calculators.engine;

import static io.volgrid.calculators.engine.TestMarket.index;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Random logs that cross an expiry or midnight, with early and late ticks, outages and changes of listing. */
class CheckpointTest {
    private static final MarketId MARKET = MarketId.parse("deribit-btc");
    private static final String[] EXPIRIES = {"11JAN24", "12JAN24", "26JAN24", "23FEB24"};
    private static final MarketSettings SETTINGS = MarketRules.defaults(MARKET, 1_000);

    private static List<Tick> randomLog(Random random, long startMillis) {
        List<Tick> log = new ArrayList<>(TestMarket.deribitQuotes(startMillis, 0.6, EXPIRIES));
        long now = startMillis;
        for (int cut = 0; cut < 40; cut++) {
            for (int i = random.nextInt(8); i > 0; i--) {
                log.add(randomTick(random, now + random.nextInt(6_000) - 3_000));
            }
            log.add(new Tick.Clock(now));
            now += random.nextInt(20) == 0 ? 50_000 : 1_000;
        }
        return log;
    }

    private static Tick randomTick(Random random, long time) {
        String future = "BTC-" + EXPIRIES[random.nextInt(EXPIRIES.length)];
        Instrument option = InstrumentNames.parse(
                future + "-" + (36 + random.nextInt(9)) * 1_000 + (random.nextBoolean() ? "-C" : "-P"));
        double forward = TestMarket.SPOT + random.nextInt(400);
        return switch (random.nextInt(16)) {
            case 0 -> new Tick.Spot(time, "btc", forward);
            case 1 -> new Tick.Forward(time, "btc", option.expiryMillis(), forward);
            case 2, 3 -> new Tick.Quote(time, future, random.nextInt(3) == 0 ? 0 : forward, forward + 5);
            case 4 ->
                new Tick.Trade(time, option.name(), random.nextDouble() / 9, 1, "" + random.nextInt(2), false, false);
            case 5 -> new Tick.Last(time, option.name(), 0.01 * (1 + random.nextInt(2)));
            case 6 -> new Tick.Feed(time, random.nextInt(12) == 0 ? Tick.Feed.State.DOWN : Tick.Feed.State.LIVE);
            case 7 -> new Tick.Rates(time, 5 * random.nextDouble(), new TreeMap<>());
            case 8 ->
                new Tick.Settings(
                        time,
                        random.nextBoolean()
                                ? SETTINGS
                                : TestMarket.settings(index("dvix", 2_000), index("bvx", 1_000)));
            case 9, 10 ->
                new Tick.Definition(
                        time, redefined(random, random.nextBoolean() ? option : InstrumentNames.parse(future)));
            default -> TestMarket.quote(time, option, 0.5 + 0.2 * random.nextDouble());
        };
    }

    private static Instrument redefined(Random random, Instrument named) {
        Instrument other = InstrumentNames.parse("BTC-" + EXPIRIES[random.nextInt(EXPIRIES.length)]);
        return new Instrument(
                named.name(),
                "btc",
                named.kind(),
                (random.nextInt(4) == 0 ? other : named).expiryMillis(),
                named.strike(),
                named.quotedIn(),
                random.nextBoolean() ? other.name() : null,
                null);
    }

    /** Reads a log as a node does: only clocks close cuts. */
    private static void read(MarketEngine engine, List<Tick> log, List<IndexValue> values) {
        for (Tick tick : log) {
            if (tick instanceof Tick.Clock) {
                engine.advance(tick, value -> value.eachCut().forEach(values::add));
            } else {
                engine.accept(tick);
            }
        }
    }

    private static long start(Random random) {
        return TestMarket.at(random.nextBoolean() ? "2024-01-10T23:59:40Z" : "2024-01-11T07:59:40Z");
    }

    @Property(tries = 150, seed = "31")
    void aCheckpointAndTheRestOfTheLogEqualAnUninterruptedRun(@ForAll long seed) {
        Random random = new Random(seed);
        long start = start(random);
        List<Tick> log = randomLog(random, start);
        MarketEngine uninterrupted = new MarketEngine(MARKET, SETTINGS, start);
        List<IndexValue> expected = new ArrayList<>();
        read(uninterrupted, log, expected);

        MarketEngine engine = new MarketEngine(MARKET, SETTINGS, start);
        List<IndexValue> values = new ArrayList<>();
        for (Tick tick : log) {
            long closedBefore = engine.market().closedMillis();
            read(engine, List.of(tick), values);
            if (engine.market().closedMillis() > closedBefore && random.nextInt(5) == 0) {
                engine = new MarketEngine(MARKET, engine.checkpoint());
                values.stream()
                        .filter(value -> value.status() == IndexValue.Status.CALCULATED)
                        .forEach(engine::resumeAfter);
            }
        }

        assertEquals(expected.size(), values.size());
        for (int i = 0; i < expected.size(); i++) {
            assertEquals(expected.get(i), values.get(i));
        }
        assertEquals(uninterrupted.checkpoint(), engine.checkpoint());
    }

    @Property(tries = 50, seed = "37")
    void ticksPinnedToTheirCutsReplayToTheSameValuesWithoutTheClocks(@ForAll long seed) {
        Random random = new Random(seed);
        long start = start(random);
        List<Tick> log = randomLog(random, start);
        MarketEngine live = new MarketEngine(MARKET, SETTINGS, start);
        List<Tick> exported = new ArrayList<>();
        live.onCounted((tick, cutMillis) -> exported.add(new Tick.Pinned(cutMillis, tick)));
        List<IndexValue> expected = new ArrayList<>();
        read(live, log, expected);

        TestMarket replay = new TestMarket(MARKET.toString(), SETTINGS, start);
        replay.send(exported);
        replay.send(log.get(log.size() - 1));

        Comparator<IndexValue> order = Comparator.comparing(IndexValue::index).thenComparing(IndexValue::timeMillis);
        assertEquals(
                expected.stream().sorted(order).toList(),
                replay.values.stream().sorted(order).toList());
    }
}
