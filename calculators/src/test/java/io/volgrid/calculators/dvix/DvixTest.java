package io.volgrid.calculators.dvix;

import static io.volgrid.calculators.ChainBuilder.CUT;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.ChainBuilder;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DvixTest {
    private static final Calculator DVIX = ChainBuilder.calculator("dvix");
    private static final Calculator COMPOSITE = ChainBuilder.calculator("dvix", "members", "btc-dvix-7d, eth-dvix-7d");
    private static final Tick.Member BTC = new Tick.Member(CUT, "btc-dvix-7d", 50.0, 3e11, null);
    private static final double YEARS = 30.0 / 365;

    private static double trapezoid(double lower, double lowerPrice, double upper, double upperPrice) {
        return (upper - lower) * (lowerPrice / lower / lower + upperPrice / upper / upper) / 2;
    }

    private static Reading composite(Tick.Member... members) {
        return COMPOSITE.blend(new MarketFacts(CUT, 0, 0, List.of(members)), 7 * Millis.DAY, List.of(), null);
    }

    @Test
    void eachIntegralEndsInANodeInterpolatedAtTheForward() {
        // At 104 the put is 5 + 0.4 * 7 and the call 5 - 0.4 * 3.
        double puts = trapezoid(80, 1, 90, 2) + trapezoid(90, 2, 100, 5) + trapezoid(100, 5, 104, 7.8);
        double calls = trapezoid(104, 3.8, 110, 2) + trapezoid(110, 2, 120, 1);

        assertEquals(
                2 * (puts + calls) / YEARS,
                new ChainBuilder().small().forward(104).term(DVIX).value(),
                1e-14);
    }

    @Test
    void aStrikeOnTheForwardIsTheNode() {
        double puts = trapezoid(80, 1, 90, 2) + trapezoid(90, 2, 100, 4);
        double calls = trapezoid(100, 6, 115, 2) + trapezoid(115, 2, 120, 1);
        ChainBuilder chain = new ChainBuilder().small().rows(100, 6, 4, 110, 0, 0, 115, 2, 16);

        assertEquals(2 * (puts + calls) / YEARS, chain.forward(100).term(DVIX).value(), 1e-14);
    }

    @Test
    void withoutAnInTheMoneyPriceThereIsNoNode() {
        ChainBuilder chain = new ChainBuilder().small().rows(110, 2, 0, 120, 1, 0);

        assertEquals(Reason.NO_ATM, chain.forward(104).result(DVIX).reason());
    }

    @Test
    void theMidnightCutClosesTheDaysMeanForward() {
        long midnight = Millis.ceil(CUT, Millis.DAY);
        long[] cuts = {midnight - 2_000, midnight - 1_000, midnight, midnight + 1_000};
        double[] forwards = {101, 102, 106, 108};
        List<Double> memory = List.of();
        List<Double> means = new ArrayList<>();
        for (int i = 0; i < cuts.length; i++) {
            Chain chain =
                    new ChainBuilder().small().cut(cuts[i]).forward(forwards[i]).build();
            memory = DVIX.remember(chain, memory);
            means.add(DVIX.term(chain, memory, StrikeLog.OFF).term().forward());
        }

        assertEquals(List.of(101.0, 101.5, 103.0, 108.0), means);
    }

    @Test
    void coinPricesAreConvertedAtTheCurrentForward() {
        ChainBuilder coin = new ChainBuilder().coin().black(104, m -> 0.6, 50, 200, 5);
        ChainBuilder usd = new ChainBuilder().black(104, m -> 0.6, 50, 200, 5);
        List<Double> memory = DVIX.remember(new ChainBuilder().forward(97).build(), List.of());

        assertEquals(
                DVIX.term(usd.build(), memory, StrikeLog.OFF).term().value(),
                DVIX.term(coin.build(), memory, StrikeLog.OFF).term().value(),
                1e-12);
    }

    @Test
    void theFeeReachesItsCapNearThirtyOneAndAHalf() {
        assertEquals(0.0594, Dvix.feePercent(15), 1e-15);
        assertEquals(0.0396 * (1.5 + Math.PI / 4), Dvix.feePercent(25), 1e-15);
        assertTrue(Dvix.feePercent(31.4) < 0.1);
        assertEquals(0.1, Dvix.feePercent(31.6));
    }

    @Test
    void theCompositeWeighsByMarketValue() {
        Reading reading = composite(new Tick.Member(CUT, "eth-dvix-7d", 70.0, 1e11, null), BTC);

        assertEquals(55, reading.raw());
        assertEquals(Map.of("fee_percent", 0.1), reading.figures());
        assertEquals(
                List.of(
                        new Reading.Member("btc-dvix-7d", 50, 3e11, 0.75),
                        new Reading.Member("eth-dvix-7d", 70, 1e11, 0.25)),
                reading.members());
    }

    @Test
    void theCompositeNeedsEveryMemberAtItsOwnCut() {
        assertEquals(Reason.MARKET_SILENT, composite(BTC).reason());
        assertEquals(
                Reason.MARKET_SILENT,
                composite(BTC, new Tick.Member(CUT - 1_000, "eth-dvix-7d", 70.0, 1e11, null))
                        .reason());
        assertEquals(
                Reason.NO_ATM,
                composite(BTC, new Tick.Member(CUT, "eth-dvix-7d", null, null, Reason.NO_ATM))
                        .reason());
        assertEquals(
                Reason.NO_SUPPLY,
                composite(BTC, new Tick.Member(CUT, "eth-dvix-7d", 70.0, null, null))
                        .reason());
        assertThrows(BadInputException.class, () -> ChainBuilder.calculator("dvix", "members", "a,a"));
    }
}
