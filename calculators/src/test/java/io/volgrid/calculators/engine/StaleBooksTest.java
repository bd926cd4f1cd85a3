package io.volgrid.calculators.engine;

import static io.volgrid.calculators.engine.TestMarket.SPOT;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import org.junit.jupiter.api.Test;

/** Prices that no one can trade at: frozen books, and levels of size 0. */
class StaleBooksTest {
    private static final MarketId BTC = MarketId.parse("deribit-btc");
    private static final long NOW = TestMarket.at("2024-01-05T08:00:00Z");
    private static final String CALL = "BTC-23FEB24-45000-C";
    private static final MarketSettings NEWEST = MarketRules.defaults(BTC, 1_000);

    /** As release 0.1.0 stored them: with neither parameter. */
    private static final MarketSettings STORED = new MarketSettings(NEWEST.indices(), Parameters.NONE);

    @Test
    void booksFreezeOnceTheyAreSilentAndSpotHasMoved() {
        TestMarket market = quoted(NEWEST);
        market.send(new Tick.Spot(NOW + 10_000, "btc", 1.011 * SPOT));

        assertEquals("calculated", market.statusAt(NOW + 30_000));
        assertEquals("republished books-frozen", market.statusAt(NOW + 31_000));
        market.send(new Tick.Spot(NOW + 35_000, "btc", 1.011 * SPOT));
        assertEquals("unavailable books-frozen", market.statusAt(NOW + 41_000));
        market.send(new Tick.Spot(NOW + 42_000, "btc", 1.009 * SPOT));
        assertEquals("calculated", market.statusAt(NOW + 42_000));
    }

    @Test
    void aRepeatedQuoteKeepsItsOwnExpiryLiveAndAFutureKeepsNone() {
        TestMarket market = quoted(NEWEST);
        market.send(new Tick.Spot(NOW + 20_000, "btc", 0.98 * SPOT));
        market.send(repeat(NOW + 25_000, CALL), new Tick.Quote(NOW + 25_000, "BTC-26JAN24", SPOT - 1, SPOT + 1));

        assertEquals("unavailable books-frozen", market.statusAt(NOW + 45_000));
        market.send(repeat(NOW + 46_000, "BTC-26JAN24-70000-P"));
        assertEquals("calculated", market.statusAt(NOW + 46_000));
    }

    @Test
    void storedSettingsWithoutTheParameterNeverFreeze() {
        TestMarket market = quoted(STORED);
        market.send(new Tick.Spot(NOW + 20_000, "btc", 1.05 * SPOT));

        assertEquals("calculated", market.statusAt(NOW + 45_000));
    }

    @Test
    void aLevelOfSizeZeroCountsOnlyInAQuoteOrUnderStoredSettings() {
        Tick book = new Tick.Book(NOW, CALL, new OrderBook(Levels.of(0.3, 0), Levels.EMPTY));
        Tick quote = new Tick.Quote(NOW, CALL, 0.3, 0, 0, 0);
        double clean = quoted(NEWEST).valueAt(NOW).raw();
        double dragged = bitVolAfter(NEWEST, quote);

        assertNotEquals(clean, dragged);
        assertEquals(clean, bitVolAfter(NEWEST, book));
        assertEquals(dragged, bitVolAfter(STORED, book));
    }

    private static double bitVolAfter(MarketSettings settings, Tick tick) {
        TestMarket market = quoted(settings);
        market.send(tick);
        return market.valueAt(NOW).raw();
    }

    private static TestMarket quoted(MarketSettings settings) {
        TestMarket market = new TestMarket(BTC.toString(), settings, NOW);
        market.send(TestMarket.deribitQuotes(NOW, 0.5, "26JAN24", "23FEB24"));
        return market;
    }

    private static Tick repeat(long timeMillis, String option) {
        return TestMarket.quote(timeMillis, InstrumentNames.parse(option), 0.5);
    }
}
