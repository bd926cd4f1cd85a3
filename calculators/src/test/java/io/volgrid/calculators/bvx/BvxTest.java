package io.volgrid.calculators.bvx;

import static io.volgrid.calculators.ChainBuilder.UNLISTED;
import static io.volgrid.calculators.ChainBuilder.calculator;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.method.Black;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.DeltaCut;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.PricedChain;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reason;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BvxTest {
    private static final Calculator BVX = calculator("bvx");

    /** Deviations reach 6, past the point at which a put's delta falls below the threshold again. */
    @Property(tries = 3_000, seed = "11")
    void theClosedFormDeltaCutEqualsBrents(@ForAll long seed) {
        Random random = new Random(seed);
        double threshold = random.nextBoolean() ? 0.05 : 0.001 + 0.45 * random.nextDouble();
        double deviation = 0.001 * Math.pow(6_000, random.nextDouble());
        boolean isCall = random.nextBoolean();
        double strike = 100 * Math.exp((isCall ? 1 : -1) * Math.min(1, deviation) * (4 * random.nextDouble() - 1));
        double price = Black.price(isCall, 100, strike, deviation);

        double implied = Black.impliedDeviation(isCall, 100, strike, price).orElseThrow();

        assertEquals(
                Math.abs(Black.delta(isCall, 100, strike, implied)) >= threshold,
                new DeltaCut(threshold).keeps(isCall, 100, strike, price));
    }

    @Test
    void theForwardIsTheFutureThenTheVenuesThenParity() {
        ChainBuilder chain = new ChainBuilder().small();

        assertEquals(100, chain.term(BVX).forward());
        assertEquals(101, chain.forward(101).term(BVX).forward());
        assertEquals(
                102, chain.future(ChainBuilder.priced(102), false).term(BVX).forward());
        assertEquals(
                Reason.NO_FORWARD, chain.future(Prices.NONE, false).result(BVX).reason());
    }

    @Test
    void tiesOfParityAndOfTheAtmStrikeGoToTheLower() {
        // In doubles 0.2 - 0.3 is nearer to 0 than 0.2 - 0.1.
        Chain tied = new ChainBuilder().rows(100, 0.2, 0.1, 110, 0.2, 0.3).build();

        assertEquals(
                100.1,
                Forward.of(tied, OrderBook::mid, 0, () -> new PricedChain(tied, Prices::dragged))
                        .price(),
                1e-12);
        assertEquals(100, new ChainBuilder().small().forward(105).term(BVX).atm());
    }

    @Test
    void aFutureIsCarriedForLessThanTenSecondsFromItsLastDeepEnoughBook() {
        OrderBook shallow = new OrderBook(Levels.of(103, 0.01), Levels.of(104, 0.01));
        LongFunction<TermResult> after = millis -> new ChainBuilder()
                .small()
                .future(
                        new Prices(
                                0,
                                OrderBook.EMPTY,
                                List.of(
                                        new Prices.PastBook(ChainBuilder.book(101, 102), ChainBuilder.CUT - millis),
                                        new Prices.PastBook(shallow, ChainBuilder.CUT))),
                        true)
                .result(BVX);

        assertEquals(101.5, after.apply(9_999).term().forward());
        assertEquals(Reason.NO_FORWARD, after.apply(10_000).reason());
    }

    @Test
    void onlyUsdQuotesNeedARate() {
        assertEquals(
                Reason.NO_YIELD_CURVE,
                new ChainBuilder().small().rate(null).result(BVX).reason());
        assertNull(new ChainBuilder()
                .coin()
                .rate(null)
                .black(100, m -> 0.6, 50, 200, 5)
                .result(BVX)
                .reason());
    }

    @Test
    void anOptionAmongFourUnviableListedNeighboursIsIsolated() {
        ChainBuilder chain = new ChainBuilder().small().rows(121, 0, 0, 122, 0, 0, 123, 1, 0, 124, 0, 0);
        assertNull(chain.leftOut(BVX).get(123.0));

        Map<Double, String> leftOut = chain.rows(125, UNLISTED, 30).leftOut(BVX);
        assertNull(leftOut.get(123.0));
        assertEquals("not-listed", leftOut.get(125.0));

        assertEquals("isolated", chain.rows(126, 0, 0).leftOut(BVX).get(123.0));
    }

    @Test
    void eachFilterHasItsOwnCode() {
        ChainBuilder chain = new ChainBuilder()
                .small()
                .rows(130, 150, 0, 140, 0.01, 0)
                .row(150, new Prices(0, ChainBuilder.book(0.1, 9), List.of()), null);

        assertEquals(Map.of(130.0, "no-implied-volatility", 140.0, "low-delta"), chain.leftOut(BVX));
        assertEquals(
                "too-wide",
                chain.leftOut(calculator("bvx", "max-spread", "0.5")).get(150.0));
    }
}
