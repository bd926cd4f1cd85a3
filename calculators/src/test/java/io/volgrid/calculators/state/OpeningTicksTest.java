package io.volgrid.calculators.state;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.engine.Engine;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.testing.RandomMarket;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A market that starts from a checkpoint's opening must equal the market that made the checkpoint. */
class OpeningTicksTest {
    private static final long START = Instant.parse("2025-03-04T12:00:00Z").toEpochMilli();
    private static final MarketId MARKET = new MarketId("deribit", "x");
    private static final int CUTS = 60;

    static IntStream seeds() {
        return IntStream.range(0, 24);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void itGivesTheSameStateAndValues(int seed) {
        List<List<Tick>> cuts = cuts(seed);
        int trimmed = 10 + seed;
        MarketEngine original = new MarketEngine(MARKET, settings(seed), START);
        Map<String, IndexValue> lastCalculated = new HashMap<>();
        run(original, cuts.subList(0, trimmed)).stream()
                .filter(value -> value.status() == IndexValue.Status.CALCULATED)
                .forEach(value -> lastCalculated.put(value.index(), value));
        Checkpoint checkpoint = original.checkpoint();
        long openMillis = original.market().openMillis();
        List<Tick> opening = OpeningTicks.of(MARKET, checkpoint, lastCalculated.values()).stream()
                .<Tick>map(tick -> new Tick.Pinned(openMillis, tick))
                .toList();
        MarketEngine opened = new MarketEngine(MARKET, Checkpoint.before(opening.get(0)));
        run(opened, List.of(opening));

        assertSameState(checkpoint, opened.checkpoint());

        List<List<Tick>> rest = cuts.subList(trimmed, CUTS);
        List<IndexValue> expected = run(original, rest);
        List<MarketTick> export = new ArrayList<>();
        opening.forEach(tick -> export.add(new MarketTick(MARKET, tick)));
        rest.forEach(cut -> cut.forEach(tick -> export.add(new MarketTick(MARKET, tick))));
        List<IndexValue> replayed = new ArrayList<>();
        Engine.withDefaults().replay(export, replayed::add);
        assertIterableEquals(expected, replayed);
        assertTrue(
                Engine.withDefaults().calculate(export.subList(0, opening.size())).stream()
                        .noneMatch(value -> value.status() == IndexValue.Status.REPUBLISHED),
                "a single cut republishes nothing");
    }

    private static void assertSameState(Checkpoint expected, Checkpoint actual) {
        MarketSnapshot before = expected.market();
        MarketSnapshot after = actual.market();
        assertEquals(expected.memories(), actual.memories());
        assertEquals(before.settings(), after.settings());
        assertEquals(before.lastDataMillis(), after.lastDataMillis());
        assertEquals(before.feed(), after.feed());
        assertEquals(before.reference(), after.reference());
        assertEquals(before.instruments(), after.instruments());
        assertEquals(before.lastOptionTicks(), after.lastOptionTicks());
        for (Instrument instrument : before.instruments()) {
            assertEquals(stateOf(expected, instrument), stateOf(actual, instrument), instrument.name());
        }
    }

    private static InstrumentState.Snapshot stateOf(Checkpoint checkpoint, Instrument instrument) {
        return checkpoint.instruments().getOrDefault(instrument.name(), InstrumentState.Snapshot.NEW);
    }

    private static MarketSettings settings(int seed) {
        MarketSettings defaults = MarketRules.defaults(MARKET, Millis.SECOND);
        return new MarketSettings(
                defaults.indices(),
                defaults.parameters()
                        .with("silence", "2s")
                        .with("frozen-move", "0.002")
                        .with("block-trades-drag", String.valueOf(seed % 2 == 0))
                        .with("zero-size", seed % 5 == 0 ? "keep" : "drop"));
    }

    /** Each cut's ticks: late ones, a change of rules, outages, one-sided futures and, for some seeds, no spot. */
    private static List<List<Tick>> cuts(int seed) {
        RandomMarket source = new RandomMarket(seed, "x", START, Millis.DAY);
        Random random = new Random(seed);
        List<List<Tick>> cuts = new ArrayList<>();
        for (int cut = 0; cut < CUTS; cut++) {
            long time = START + cut * Millis.SECOND;
            List<Tick> ticks = new ArrayList<>(cut == 0 ? source.opening(time) : List.of());
            for (int i = random.nextInt(3) * 15; i > 0; i--) {
                ticks.addAll(source.next(time - 500L * random.nextInt(6), time));
            }
            if (cut == 8) {
                ticks.add(new Tick.Settings(time, settings(seed + 1)));
            }
            if (random.nextInt(4) == 0) {
                ticks.add(new Tick.Quote(time, "F" + 2 * random.nextInt(2), 100 + random.nextDouble(), 0));
            }
            if (seed % 4 == 1 && cut == 10 + seed) {
                ticks.add(new Tick.Feed(time, Tick.Feed.State.DOWN));
            }
            ticks.removeIf(tick -> seed % 3 == 0 && (tick instanceof Tick.Spot || tick instanceof Tick.Forward));
            // The opening does not keep the mid that a future had under an earlier expiry.
            ticks.removeIf(tick -> tick instanceof Tick.Definition moved
                    && moved.instrument().name().startsWith("F")
                    && moved.instrument().expiryMillis()
                            != START + (moved.instrument().name().equals("F0") ? 1 : 20) * Millis.DAY);
            ticks.replaceAll(tick -> new Tick.Pinned(time, tick));
            ticks.add(new Tick.Clock(time));
            cuts.add(ticks);
        }
        return cuts;
    }

    private static List<IndexValue> run(MarketEngine engine, List<List<Tick>> cuts) {
        List<IndexValue> values = new ArrayList<>();
        cuts.forEach(cut -> cut.forEach(tick -> engine.advance(tick, values::add)));
        return values;
    }
}
