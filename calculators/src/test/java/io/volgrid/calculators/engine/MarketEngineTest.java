package io.volgrid.calculators.engine;

import static io.volgrid.calculators.engine.TestMarket.deribitQuotes;
import static io.volgrid.calculators.engine.TestMarket.index;
import static io.volgrid.calculators.engine.TestMarket.settings;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MarketEngineTest {
    private static final long START = TestMarket.at("2024-01-10T12:00:00Z");
    private static final String[] EXPIRIES = {"12JAN24", "26JAN24", "23FEB24", "29MAR24"};
    private static final String CALL = "BTC-26JAN24-42000-C";

    private static TestMarket quoted(MarketSettings settings) {
        TestMarket market = new TestMarket("deribit-btc", settings, START);
        market.send(deribitQuotes(START, 0.6, EXPIRIES));
        return market;
    }

    private static TestMarket quoted(String method) {
        return quoted(settings(index(method, 1_000)));
    }

    private static double dragged(TestMarket market) {
        return market.engine.chains().get(1).rows().stream()
                .filter(row -> row.strike() == 42_000)
                .findFirst()
                .orElseThrow()
                .call()
                .dragged();
    }

    @Test
    void oneSetOfTicksGivesAllFiveIndicesEachExplained() {
        TestMarket market = quoted(MarketRules.defaults(MarketId.parse("deribit-btc"), 1_000));
        market.send(new Tick.Supply(START, "btc", 2e7), new Tick.Clock(START));

        assertEquals(
                List.of("btc-bitvol-30d", "btc-bitskew-30d", "btc-bvx-30d", "btc-vxbt-30d", "btc-dvix-7d"),
                market.values.stream().map(IndexValue::index).toList());
        for (IndexValue value : market.values) {
            assertEquals(value.index().contains("skew") ? 95 : 60, value.raw(), 1.5, value.index());
            assertEquals(
                    value.reading().terms(),
                    market.engine.explain(value.index()).stream()
                            .filter(Explanation.Expiry::used)
                            .map(Explanation.Expiry::term)
                            .toList());
        }
        assertEquals(
                Map.of("fee_percent", 0.1, "market_cap_usd", 8e11),
                market.values.get(4).reading().figures());
    }

    @Test
    void aValueIsRepublishedForExactlyTenSecondsAndThatDoesNotRestartTheClock() {
        TestMarket market = quoted("vxbt");
        IndexValue calculated = market.valueAt(START);
        market.send(new Tick.Feed(START + 1, Tick.Feed.State.DOWN), new Tick.Clock(START + 20_000));

        assertEquals("republished feed-down", market.statusAt(START + 10_000));
        assertEquals(calculated.reading(), market.valueAt(START + 10_000).reading());
        assertEquals(START, market.valueAt(START + 10_000).calculatedMillis());
        assertEquals("unavailable feed-down", market.statusAt(START + 11_000));
        assertNull(market.valueAt(START + 11_000).raw());
    }

    @Test
    void silenceBeginsAfterThirtySecondsOrOneIntervalAndClockTicksDoNotEndIt() {
        TestMarket fast = quoted("bitvol");
        assertEquals("calculated", fast.statusAt(START + 30_000));
        assertEquals("republished market-silent", fast.statusAt(START + 31_000));
        assertEquals("unavailable market-silent", fast.statusAt(START + 41_000));
        fast.send(new Tick.Spot(START + 50_000, "btc", TestMarket.SPOT));
        assertEquals("calculated", fast.statusAt(START + 50_000));

        TestMarket slow = quoted(settings(index("bitvol", 5 * Millis.MINUTE)));
        assertEquals("calculated", slow.statusAt(START + 5 * Millis.MINUTE));
        assertEquals("unavailable market-silent", slow.statusAt(START + 10 * Millis.MINUTE));
    }

    @Test
    void aWeekOfSilenceIsOneValue() {
        TestMarket market = quoted("bitvol");
        market.valueAt(START + 41_000);
        List<IndexValue> values = new ArrayList<>();

        market.engine.advance(new Tick.Clock(START + 7 * Millis.DAY), values::add);

        assertEquals(1, values.size());
        assertEquals(START + 42_000, values.get(0).timeMillis());
        assertEquals(START + 7 * Millis.DAY, values.get(0).untilMillis());
    }

    @Test
    void aFeedThatResyncsLosesItsBooksAndKeepsItsDraggedPrices() {
        TestMarket market = quoted(settings(index("bitvol", 1_000), index("vxbt", 1_000)));
        market.send(new Tick.Feed(START, Tick.Feed.State.SYNCING), new Tick.Feed(START + 1, Tick.Feed.State.LIVE));
        market.send(new Tick.Clock(START + 1_000));

        assertEquals(
                List.of("unavailable feed-down", "unavailable feed-down", "calculated", "unavailable no-atm"),
                market.values.stream().map(TestMarket::describe).toList());
    }

    @Test
    void anEarlyTickWaitsForItsCutAndALateOneCountsTowardTheNext() {
        TestMarket market = quoted("bitvol");
        market.engine.accept(new Tick.Trade(START + 1_500, CALL, 0.07));
        market.engine.accept(new Tick.Pinned(START + 4_000, new Tick.Trade(START, CALL, 0.09)));
        market.valueAt(START + 1_000);
        assertTrue(dragged(market) < 0.05);
        market.valueAt(START + 2_000);
        assertEquals(0.07, dragged(market));

        market.send(new Tick.Trade(START + 500, CALL, 0.08));
        market.valueAt(START + 3_000);
        assertEquals(0.08, dragged(market));
        market.valueAt(START + 4_000);
        assertEquals(0.09, dragged(market));
    }

    @Test
    void withinACutTicksApplyInLogOrderAndEveryTickDrags() {
        TestMarket market = quoted("bitvol");
        market.engine.accept(new Tick.Trade(START + 900, CALL, 0.07));
        market.engine.accept(new Tick.Trade(START + 100, CALL, 0.06));
        market.valueAt(START + 1_000);
        assertEquals(0.06, dragged(market));

        market.send(new Tick.Quote(START + 1_100, CALL, 0.08, 0), new Tick.Quote(START + 1_200, CALL, 0, 0));
        market.valueAt(START + 2_000);
        assertEquals(0.08, dragged(market));
    }

    @Test
    void blockTradesDragOnlyByASetting() {
        for (boolean drags : new boolean[] {false, true}) {
            TestMarket market = quoted(new MarketSettings(
                    List.of(index("bitvol", 1_000)), ChainBuilder.parameters("block-trades-drag", "" + drags)));
            market.send(new Tick.Trade(START, CALL, 0.07, 100, "1", true, false), new Tick.Clock(START));

            assertEquals(drags, dragged(market) == 0.07);
        }
    }

    @Test
    void newSettingsApplyFromTheirCutAndEachIndexKeepsItsInterval() {
        TestMarket market = quoted("bitvol");
        market.send(
                new Tick.Settings(START + 1_500, settings(index("bvx", 2_000), index("vxbt", 3_000))),
                new Tick.Clock(START + 6_000));

        assertEquals(
                List.of("0 bitvol", "1 bitvol", "2 bvx", "3 vxbt", "4 bvx", "6 bvx", "6 vxbt"),
                market.values.stream()
                        .filter(value -> value.raw() != null)
                        .map(value -> (value.timeMillis() - START) / 1_000 + " "
                                + value.index().split("-")[1])
                        .toList());
    }

    @Test
    void theIndexRollsAndAnExpiredChainIsDropped() {
        long expiry = TestMarket.at("2024-01-26T08:00:00Z");
        long roll = expiry - 48 * Millis.HOUR;
        TestMarket market = new TestMarket("deribit-btc", settings(index("bitvol", 1_000)), roll);
        market.send(deribitQuotes(roll, 0.6, EXPIRIES));

        assertEquals(expiry, market.valueAt(roll).reading().terms().get(0).expiryMillis());
        assertEquals(
                expiry + 28 * Millis.DAY,
                market.valueAt(roll + 1_000).reading().terms().get(0).expiryMillis());

        market.engine.advance(new Tick.Trade(expiry, CALL, 0.01), value -> {});
        market.send(new Tick.Trade(expiry + 1, CALL, 0.01), new Tick.Clock(expiry + 1_000));
        assertEquals(2, market.engine.chains().size());
        assertEquals(2 * 102, market.engine.checkpoint().instruments().size());
        assertFalse(market.engine.checkpoint().memories().containsKey(expiry));
    }

    @Test
    void aCutOffTheGridHoldsEveryTickUpToIt() {
        TestMarket market = new TestMarket("deribit-btc", settings(index("vxbt", 1_000)), START);
        market.engine.openAt(START + 2_345);
        deribitQuotes(START + 2_345, 0.6, EXPIRIES).forEach(market.engine::accept);
        deribitQuotes(START + 2_346, 0.9, EXPIRIES).forEach(market.engine::accept);
        market.engine.closeForAll();

        IndexValue value = market.engine.publish().get(0);

        assertEquals(START + 2_345, value.timeMillis());
        assertEquals(60, value.raw(), 0.2);
    }

    @Test
    void aFutureAtAnAbsurdPriceLeavesSpotFinite() {
        TestMarket market = new TestMarket("deribit-btc", settings(index("bitvol", 1_000)), START);
        market.send(new Tick.Quote(START, "BTC-26JAN24", 1e308, 1.5e308), new Tick.Clock(START));

        assertEquals(1.25e308, market.engine.market().spot(), 1e293);
    }

    @Test
    void aCompositeIsAMarketOfMemberTicks() {
        IndexSpec composite = new IndexSpec(null, "dvix", 1, 7, 1_000, ChainBuilder.parameters("members", "a,b"));
        TestMarket market = new TestMarket("deribit-composite", settings(composite), START);
        market.send(new Tick.Member(START, "a", 50.0, 3.0, null), new Tick.Member(START, "b", 70.0, 1.0, null));
        market.send(new Tick.Member(START + 1_000, "a", 51.0, 3.0, null));

        assertEquals(55, market.valueAt(START).raw());
        assertEquals("republished market-silent", market.statusAt(START + 1_000));
    }
}
