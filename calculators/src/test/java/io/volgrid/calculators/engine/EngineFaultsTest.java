package io.volgrid.calculators.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Checkpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the library does with another asset's ticks, and with a method that throws. */
class EngineFaultsTest {
    private static final MarketId BTC = MarketId.parse("deribit-btc");
    private static final long NOW = TestMarket.at("2024-01-05T08:00:00Z");
    private static final int ROUNDS = 600;
    private static final List<Tick> QUOTES = TestMarket.deribitQuotes(NOW, 0.5, "11JAN24", "26JAN24", "23FEB24");

    static Stream<Tick> ticksOfEth() {
        long later = NOW + 5_000;
        long expiry = InstrumentNames.parse("ETH-26JAN24").expiryMillis();
        return Stream.of(
                new Tick.Spot(later, "eth", 2_400),
                new Tick.Pinned(later, new Tick.Spot(later, "eth", 2_400)),
                new Tick.Forward(later, "eth", expiry, 2_400),
                new Tick.Rate(later, "eth", expiry, 0.04),
                new Tick.Supply(later, "eth", 1e8),
                new Tick.Definition(later, InstrumentNames.parse("ETH-26JAN24-2400-C")),
                new Tick.Quote(later, "ETH-26JAN24-2400-P", 0.04, 0.05),
                new Tick.Trade(later, "ETH-26JAN24", 2_400));
    }

    @ParameterizedTest
    @MethodSource("ticksOfEth")
    void anotherAssetsTickIsRefusedAndChangesNothing(Tick stray) {
        Engine engine = Engine.withDefaults();
        List<MarketTick> own =
                QUOTES.stream().map(tick -> new MarketTick(BTC, tick)).toList();
        SingleCut cut = engine.cutAtEnd();
        List<IndexValue> replayed = new ArrayList<>();
        Replay replay = engine.startLive(replayed::add);

        assertThrows(BadInputException.class, () -> cut.accept(new MarketTick(BTC, stray)), "as the first tick");
        own.forEach(cut::accept);
        own.forEach(replay::accept);
        String message = assertThrows(BadInputException.class, () -> cut.accept(new MarketTick(BTC, stray)))
                .getMessage();
        assertThrows(BadInputException.class, () -> replay.accept(new MarketTick(BTC, stray)));
        replay.finish();

        assertTrue(message.contains("'eth'") && message.contains("deribit-btc"), message);
        assertEquals(
                engine.calculate(own),
                cut.close().stream().map(SingleCut.Result::value).toList());
        assertEquals(engine.calculate(own), replayed);
    }

    /** A rule that threw would lose a value that the method has, and that an earlier release may have stored. */
    @Test
    void noRuleThrowsOnAbsurdPrices() {
        Engine engine = Engine.of(IndexPlan.builder()
                        .only("bitvol", "bitskew", "bvx", "vxbt", "dvix", "bvx-3650d", "bitskew-1d")
                        .build())
                .onFailure((index, cutMillis, cause) -> {
                    throw new AssertionError(index, cause);
                });
        SplittableRandom random = new SplittableRandom(11);
        long warned = 0;
        for (int round = 0; round < ROUNDS; round++) {
            double damagedShare = Math.pow(10, -2.5 * random.nextDouble());
            int digits = new int[] {1, 3, 12, 300}[round % 4];
            List<MarketTick> ticks = QUOTES.stream()
                    .filter(tick -> random.nextDouble() >= damagedShare)
                    .map(tick -> random.nextDouble() < damagedShare ? absurd(tick, random, digits) : tick)
                    .map(tick -> new MarketTick(BTC, tick))
                    .collect(Collectors.toCollection(ArrayList::new));
            ticks.add(new MarketTick(BTC, absurd(QUOTES.get(random.nextInt(3)), random, digits)));

            warned += engine.calculate(ticks).stream()
                    .filter(value -> !value.warnings().isEmpty())
                    .count();
        }
        assertTrue(warned > ROUNDS, "warned: " + warned);
    }

    private static Tick absurd(Tick tick, SplittableRandom random, int digits) {
        double factor = Math.pow(10, random.nextDouble(-digits, digits));
        if (!(tick instanceof Tick.Quote quote)) {
            return new Tick.Spot(NOW, "btc", TestMarket.SPOT * factor);
        }
        long expiry = InstrumentNames.parse(quote.instrument()).expiryMillis();
        return switch (random.nextInt(30)) {
            case 0 -> new Tick.Forward(NOW, "btc", expiry, TestMarket.SPOT * factor);
            case 1, 2, 3 -> new Tick.Quote(NOW, quote.instrument(), quote.bid() * factor, 0);
            case 4, 5, 6, 7, 8 -> new Tick.Quote(NOW, quote.instrument(), quote.bid(), quote.ask() * factor);
            default -> new Tick.Quote(NOW, quote.instrument(), quote.bid() * factor, quote.ask() * factor);
        };
    }

    @Test
    void aMethodsExceptionReachesTheListenerWithItsIndexAndCut() {
        TestMarket market = new TestMarket(BTC.toString(), TestMarket.settings(TestMarket.index("dvix", 1_000)), NOW);
        market.send(QUOTES);
        market.valueAt(NOW);
        Checkpoint intact = market.engine.checkpoint();
        // dVIX remembers three numbers, and throws if there is only one.
        SortedMap<Long, SortedMap<String, List<Double>>> truncated = new TreeMap<>();
        intact.memories().forEach((expiry, byIndex) -> {
            truncated.put(expiry, new TreeMap<>(byIndex));
            truncated.get(expiry).replaceAll((index, memory) -> memory.subList(0, 1));
        });
        MarketEngine engine = new MarketEngine(BTC, new Checkpoint(intact.market(), intact.instruments(), truncated));
        List<String> reported = new ArrayList<>();
        engine.onFailure((index, cutMillis, cause) ->
                reported.add(index + " " + (cutMillis - NOW) + " " + (cause instanceof IndexOutOfBoundsException)));

        List<IndexValue> values = new ArrayList<>();
        engine.advance(new Tick.Clock(NOW + 1_000), values::add);

        assertEquals(Reason.CALCULATION_FAILED, values.get(0).reason());
        assertEquals(
                List.of("btc-dvix-7d 1000 true"), reported.stream().distinct().toList());
    }
}
