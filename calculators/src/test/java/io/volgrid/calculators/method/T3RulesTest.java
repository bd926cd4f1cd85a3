package io.volgrid.calculators.method;

import static io.volgrid.calculators.ChainBuilder.calculator;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Term;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class T3RulesTest {
    private static final Calculator BITVOL = calculator("bitvol", "tail-threshold-usd", "0");

    private static double atm(double spot, double... rows) {
        PricedChain prices = new PricedChain(new ChainBuilder().rows(rows).build(), Prices::dragged);
        return prices.strike(T3Rules.atmByParity(prices, spot));
    }

    @Test
    void aSmallChainByHand() {
        // Σ ΔK p = 10 * (1 + 2 + 5 + 2 + 1) = 110, and F = K.
        Term term = new ChainBuilder().small().term(BITVOL);

        assertEquals(220 / (30.0 / 365 * 100 * 100), term.value(), 1e-15);
        assertEquals(0, new ChainBuilder().small().term(calculator("bitskew")).value(), 1e-15);
    }

    @Test
    void aChangeOfSignKeepsTheSmallerDifferenceAndATieTheHigherStrike() {
        assertEquals(90, atm(100, 90, 6, 5, 100, 3, 5));
        assertEquals(100, atm(90, 90, 7, 5, 100, 3, 5));
        // In doubles 0.3 - 0.2 is less than 0.2 - 0.1.
        assertEquals(100, atm(90, 90, 0.3, 0.2, 100, 0.1, 0.2));
    }

    @Test
    void equalPricesCountAsPositive() {
        assertEquals(100, atm(80, 80, 9, 1, 90, 5, 5, 100, 5, 5, 110, 1, 9));
    }

    @Test
    void ofSeveralCrossingsTheNearestToSpotWinsAndATieTheHigher() {
        double[] rows = {80, 6, 5, 90, 1, 5, 100, 1, 5, 110, 6, 5};

        assertEquals(80, atm(94, rows));
        assertEquals(110, atm(95, rows));
    }

    @Test
    void withNoCrossingTheStrikeNearestTheForwardWins() {
        assertEquals(100, atm(0, 90, 9, 1, 100, 5, 2, 110, 4, 0));
        assertEquals(90, atm(0, 80, 0, 1, 90, 2, 5, 100, 1, 9));
    }

    @Test
    void aFutureCountsOnlyWhenOptionsSettleIntoItAndATieGoesToTheLowerStrike() {
        ChainBuilder chain = new ChainBuilder().small();

        Term byFuture = chain.future(ChainBuilder.priced(105), true).term(BITVOL);
        assertEquals(List.of(105.0, 100.0), List.of(byFuture.forward(), byFuture.atm()));
        assertEquals(100, chain.term(calculator("bitskew")).forward());
        assertEquals(
                100, chain.future(ChainBuilder.priced(105), false).term(BITVOL).forward());
        assertEquals(100, chain.future(Prices.NONE, true).term(BITVOL).forward());
    }

    @Test
    void bitVolStopsAfterTwoCheapPricesThatNeedNotBeConsecutive() {
        ChainBuilder chain =
                new ChainBuilder().small().rows(130, 0.5, 0, 140, 0, 0, 150, 1, 0, 160, 0.5, 0, 170, 0.5, 0, 180, 3, 0);

        assertEquals(
                Map.of(140.0, "no-price", 170.0, "beyond-tail", 180.0, "beyond-tail"),
                chain.leftOut(calculator("bitvol", "tail-threshold-usd", "1")));
        assertEquals(
                Map.of(140.0, "no-price", 180.0, "beyond-tail"),
                chain.leftOut(calculator("bitvol", "tail-threshold-usd", "1", "tail-consecutive", "true")));
    }

    @Test
    void theAtmStrikeCountsTowardTheTailWithItsOwnSidesPrice() {
        ChainBuilder chain = new ChainBuilder().rows(80, 40, 8, 90, 30, 11, 100, 9, 12, 110, 8, 20, 120, 7, 30);

        assertEquals("beyond-tail", chain.leftOut(calculator("bitvol")).get(120.0));
        assertEquals(Reason.TOO_FEW_STRIKES, chain.result(calculator("bitvol")).reason());
    }

    @Test
    void bitSkewStopsAfterTwoConsecutivePricesAtOrBelowItsThreshold() {
        ChainBuilder chain = new ChainBuilder().spot(1_000).small().rows(130, 2, 0, 140, 1, 0, 150, 1, 0, 160, 2, 0);

        assertEquals(Map.of(160.0, "beyond-tail"), chain.leftOut(calculator("bitskew")));
    }

    @Test
    void withNoSpotACoinChainTakesItsOwnParityForward() {
        ChainBuilder chain = new ChainBuilder().coin().black(101.5, moneyness -> 0.6, 50, 200, 5);

        assertEquals(
                chain.spot(101.5).term(BITVOL).value(),
                chain.spot(0).term(BITVOL).value(),
                1e-12);
    }

    @Test
    void thresholdsDefaultByAsset() {
        Function<String, String> usd = market -> Parameter.complete(
                        Methods.latest("bitvol").parameters(), Parameters.NONE, MarketId.parse(market))
                .values()
                .get("tail-threshold-usd");
        assertEquals(
                List.of("10", "1", "none"),
                Stream.of("cme-btc", "okx-eth", "deribit-sol").map(usd).toList());

        // With none, the threshold is 0.0005 of spot: here 3.
        ChainBuilder chain = new ChainBuilder().spot(6_000).small().rows(130, 4, 0);
        assertEquals(Map.of(130.0, "beyond-tail"), chain.leftOut(calculator("bitvol", "tail-threshold-usd", "none")));
    }
}
