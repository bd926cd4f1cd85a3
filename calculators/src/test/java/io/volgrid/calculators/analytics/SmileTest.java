package io.volgrid.calculators.analytics;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Reason;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SmileTest {
    private static Chain chain(double days, double forward, DoubleUnaryOperator smile) {
        return new ChainBuilder()
                .coin()
                .days(days)
                .black(forward, smile, 60, 160, 2.5)
                .build();
    }

    @Test
    void aSmileIsLinearInTotalVarianceAndEndsWithItsQuotes() {
        // By hand: w = 1/3, so variance = (1.00 + 8 * 0.28) / 9 = 0.60 squared.
        List<Chain> chains = List.of(chain(10, 100, m -> 1), chain(40, 100, m -> Math.sqrt(0.28)));
        Smile smile = Smile.at(chains, 30).smile();

        assertEquals(0.6, smile.point(0.83).orElseThrow().volatility(), 1e-10);
        assertEquals(100, smile.forward(), 1e-10);
        assertTrue(smile.point(0.59).isEmpty());
        assertTrue(smile.points().size() >= 39 && smile.points().size() <= 41);
        assertEquals(Reason.NO_EXPIRIES, Smile.at(chains, 41).reason());
        assertEquals(Reason.NO_EXPIRIES, Smile.at(List.of(), 30).reason());
        assertThrows(BadInputException.class, () -> Smile.at(chains, 0));
    }

    @Test
    void anExpirysSmileRecoversAStraightSkew() {
        SmilePoint point =
                Smile.of(chain(30, 101, m -> 0.9 - 0.3 * m)).smile().point(1.11).orElseThrow();

        assertEquals(0.9 - 0.3 * 1.11, point.volatility(), 1e-10);
        assertEquals(-0.3 / 101, point.slope(), 1e-10);
    }

    /** Each regime says where the strike's volatility is read from once the forward has moved. */
    @Property(tries = 60, seed = "23")
    void adjustedDeltasMatchFiniteDifferencesUnderEachRegime(@ForAll long seed) {
        Random random = new Random(seed);
        double skew = random.nextDouble() - 0.6;
        DoubleUnaryOperator shape = m -> 0.7 + skew * (m - 1) / 2 + 0.5 * (m - 1) * (m - 1);
        int days = 13 + random.nextInt(30);
        Smile smile = Smile.at(List.of(chain(12, 100.4, shape), chain(45, 101.7, shape)), days)
                .smile();
        SmilePoint point = smile.point(0.7 + 0.6 * random.nextDouble()).orElseThrow();
        double strike = point.strike();
        double forward = smile.forward();

        assertEquals(
                difference(smile, days, strike, true, moved -> strike / forward),
                point.call().stickyStrike(),
                1e-6);
        assertEquals(
                difference(smile, days, strike, true, moved -> (strike + moved - forward) / forward),
                point.call().stickyTree(),
                1e-6);
        assertEquals(
                difference(smile, days, strike, true, moved -> strike / moved),
                point.call().stickyDelta(),
                1e-6);
        assertEquals(
                difference(smile, days, strike, false, moved -> strike / moved),
                point.put().stickyDelta(),
                1e-6);
        assertEquals(
                difference(smile, days, strike, true, moved -> strike * moved / forward / forward),
                point.call().minimumVariance(),
                1e-6);
    }

    private static double difference(
            Smile smile, int days, double strike, boolean isCall, DoubleUnaryOperator moneynessAt) {
        DoubleUnaryOperator price = forward -> ChainBuilder.blackPrice(
                forward,
                strike,
                days / 365.0,
                smile.point(moneynessAt.applyAsDouble(forward)).orElseThrow().volatility(),
                isCall);
        return (price.applyAsDouble(smile.forward() + 1e-4) - price.applyAsDouble(smile.forward() - 1e-4)) / 2e-4;
    }

    @Test
    void theTermStructureOfAFlatMarketIsFlatAsFarAsItsExpiriesReach() {
        List<Chain> chains = Stream.of(5, 20, 100)
                .map(days -> new ChainBuilder()
                        .days(days)
                        .black(100, m -> 0.5, 10, 500, 0.25)
                        .build())
                .toList();

        List<TermStructure.Point> points = TermStructure.of(chains, TermStructure.TENOR_DAYS);

        assertEquals(
                TermStructure.TENOR_DAYS,
                points.stream().map(TermStructure.Point::tenorDays).toList());
        points.subList(0, 6).forEach(point -> assertEquals(50, point.reading().raw(), 0.01));
        assertEquals(Reason.NO_EXPIRIES, points.get(6).reading().reason());
    }
}
