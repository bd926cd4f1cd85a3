package io.volgrid.calculators.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.model.Warning;
import io.volgrid.calculators.state.MarketRules;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults on a flat smile. A warning's points are compared with how far the fault really moves the index. */
class WarningsTest {
    private static final MarketId BTC = MarketId.parse("deribit-btc");
    private static final long NOW = TestMarket.at("2024-01-05T08:00:00Z");
    private static final String PUT = "BTC-23FEB24-33000-P";
    private static final List<Tick> CLEAN = TestMarket.deribitQuotes(NOW, 0.5, "26JAN24", "23FEB24");

    @ParameterizedTest
    @ValueSource(strings = {"bitvol", "bitskew", "bvx", "vxbt", "dvix-30d"})
    void aFlatSmileHasNoWarningAndACrossedBookHasOneInEveryMethod(String index) {
        IndexValue crossed = value(index, with(new Tick.Quote(NOW, PUT, 0.0140, 0.0139)));

        assertEquals(List.of(), value(index, CLEAN).warnings());
        assertEquals(List.of("bad-quote"), codes(crossed));
        assertEquals(PUT, crossed.warnings().get(0).instrument());
        assertEquals(33_000, crossed.warnings().get(0).strike());
    }

    @ParameterizedTest
    @ValueSource(strings = {"bvx", "vxbt", "dvix-30d"})
    void aWideQuotesPointsAreTheMoveFromItsBidToItsMid(String index) {
        IndexValue value = value(index, with(new Tick.Quote(NOW, PUT, bidOf(PUT), 0.3)));

        assertPointsNear(index, value, "wide-quote", 0.1);
        assertEquals(PUT, warning(value, "wide-quote").instrument());
    }

    @ParameterizedTest
    @ValueSource(strings = {"bitvol", "bitskew", "vxbt"})
    void aStrayPricesPointsAreWhatItAddsToTheIndex(String index) {
        IndexValue value = value(index, with(new Tick.Quote(NOW, PUT, 0.149, 0.15)));

        assertPointsNear(index, value, "off-curve", 0.25);
        assertEquals(PUT, warning(value, "off-curve").instrument());
    }

    /** At some strikes and prices the skewness is insensitive to small errors, although it has already moved far. */
    @Test
    void noStrayPriceMovesTheSkewWithoutAWarning() {
        double clean = value("bitskew", CLEAN).raw();
        int moved = 0;
        for (int strike = 43_000; strike <= 50_000; strike += 1_000) {
            for (double price = 0.05; price < 0.95; price += 0.02) {
                IndexValue value =
                        value("bitskew", with(new Tick.Quote(NOW, "BTC-26JAN24-" + strike + "-C", price, 0)));
                if (Math.abs(value.raw() - clean) > 1) {
                    moved++;
                    assertFalse(value.warnings().isEmpty(), strike + " at " + price);
                }
            }
        }
        assertTrue(moved > 100, "moved: " + moved);
    }

    @Test
    void aGapsPointsAreTheErrorOfAStraightLineAcrossIt() {
        IndexValue value = value("bitvol", without(option -> option.strike() > 26_000 && option.strike() < 39_000));

        assertPointsNear("bitvol", value, "strike-gap", 0.35);
    }

    @Test
    void aWingThatEndsAtTheMoneyCountsInFullThoughNothingIsListedBeyond() {
        IndexValue value = value("vxbt", without(option -> option.strike() < 38_000));

        assertTrue(value("vxbt", CLEAN).raw() - value.raw() > 5);
        assertPointsNear("vxbt", value, "short-wing", 0.6);
    }

    @Test
    void aWrongForwardsPointsAreItsMove() {
        long expiry = InstrumentNames.parse(PUT).expiryMillis();

        IndexValue value = value("vxbt", with(new Tick.Forward(NOW, "btc", expiry, 1.05 * TestMarket.SPOT)));

        assertPointsNear("vxbt", value, "forward-mismatch", 0.15);
        assertEquals(expiry, warning(value, "forward-mismatch").expiryMillis());
    }

    @Test
    void aMarketFullOfFaultsKeepsAFewWarningsOfEachKind() {
        List<Tick> ticks = new ArrayList<>(CLEAN);
        for (Tick tick : CLEAN) {
            if (tick instanceof Tick.Quote quote) {
                boolean crossed = InstrumentNames.parse(quote.instrument()).strike() % 4_000 == 1_000;
                boolean wide = InstrumentNames.parse(quote.instrument()).strike() % 4_000 == 3_000;
                double ask = crossed ? quote.bid() / 2 : quote.ask() + (wide ? 0.9 : 0);
                ticks.add(new Tick.Quote(NOW, quote.instrument(), quote.bid(), ask));
            }
        }

        IndexValue value = value("vxbt", ticks);

        assertEquals(Warning.MAX_PER_VALUE, value.warnings().size());
        assertTrue(codes(value).containsAll(List.of("bad-quote", "wide-quote", "off-curve")), codes(value)::toString);
    }

    @Test
    void aRepublishedValueRepeatsItsWarnings() {
        TestMarket market = new TestMarket("deribit-btc", MarketRules.defaults(BTC, 1_000), NOW);
        market.send(with(new Tick.Quote(NOW, PUT, 0.02, 0.01)));
        market.send(new Tick.Feed(NOW + 1_500, Tick.Feed.State.DOWN));

        IndexValue repeated = market.valueAt(NOW + 3_000);

        assertEquals(IndexValue.Status.REPUBLISHED, repeated.status());
        assertFalse(repeated.warnings().isEmpty());
        assertEquals(market.valueAt(NOW + 1_000).warnings(), repeated.warnings());
        assertEquals(List.of(), market.valueAt(NOW + 20_000).warnings());
    }

    /** Asserts that the points of all warnings of a code add up to the real move, within a share of that move. */
    private static void assertPointsNear(String index, IndexValue damaged, String code, double share) {
        double move = Math.abs(damaged.raw() - value(index, CLEAN).raw());
        double points = damaged.warnings().stream()
                .filter(warning -> warning.code().equals(code))
                .mapToDouble(Warning::points)
                .sum();
        assertEquals(move, points, share * move, damaged.warnings()::toString);
    }

    private static IndexValue value(String index, List<Tick> ticks) {
        return Engine.of(IndexPlan.builder().only(index).build())
                .calculate(ticks.stream().map(tick -> new MarketTick(BTC, tick)).toList())
                .get(0);
    }

    private static List<Tick> with(Tick fault) {
        List<Tick> ticks = new ArrayList<>(CLEAN);
        ticks.add(fault);
        return ticks;
    }

    private static List<Tick> without(Predicate<Instrument> unlisted) {
        List<Tick> ticks = new ArrayList<>(CLEAN);
        ticks.removeIf(
                tick -> tick instanceof Tick.Quote quote && unlisted.test(InstrumentNames.parse(quote.instrument())));
        return ticks;
    }

    private static double bidOf(String option) {
        return ((Tick.Quote) TestMarket.quote(NOW, InstrumentNames.parse(option), 0.5)).bid();
    }

    private static Warning warning(IndexValue value, String code) {
        return value.warnings().stream()
                .filter(warning -> warning.code().equals(code))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no " + code + " in " + value));
    }

    private static List<String> codes(IndexValue value) {
        return value.warnings().stream().map(Warning::code).distinct().toList();
    }
}
