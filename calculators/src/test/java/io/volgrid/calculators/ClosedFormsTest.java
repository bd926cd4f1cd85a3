package io.volgrid.calculators;

import static io.volgrid.calculators.ChainBuilder.calculator;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.model.Term;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A lognormal market with total variance v has a closed form for every method. */
class ClosedFormsTest {
    /** Strikes 0.1 apart leave an error of about ΔK² / (6 F²) = 1.7e-7 in total variance. */
    private static final double TOTAL_VARIANCE_TOLERANCE = 5e-7;

    private static ChainBuilder lognormal(double volatility, boolean coin, double forward) {
        ChainBuilder chain = new ChainBuilder().spot(forward).rate(0.0);
        return (coin ? chain.coin() : chain).black(forward, moneyness -> volatility, 5, 900, 0.1);
    }

    @ParameterizedTest
    @CsvSource({"0.4, false, 100", "0.6, true, 100.03", "0.9, false, 99.96"})
    void eachStripRecoversItsMoment(double volatility, boolean coin, double forward) {
        double v = volatility * volatility * 30 / 365;
        ChainBuilder chain = lognormal(volatility, coin, forward);

        Term simple = chain.term(calculator("bitvol", "tail-threshold-usd", "0"));
        assertEquals(Math.expm1(v), simple.value() * simple.years(), TOTAL_VARIANCE_TOLERANCE);
        assertEquals(forward, simple.forward(), 1e-9);

        Term skew = chain.term(calculator("bitskew", "tail-threshold-coin", "0"));
        assertEquals((Math.exp(v) + 2) * Math.sqrt(Math.expm1(v)), skew.value(), 2e-5);

        for (Calculator log :
                List.of(calculator("vxbt"), calculator("dvix"), calculator("bvx", "delta-threshold", "0"))) {
            Term term = chain.term(log);
            assertEquals(v, term.value() * term.years(), TOTAL_VARIANCE_TOLERANCE, log.toString());
        }
    }

    @ParameterizedTest
    @CsvSource({"0.4, 39.35", "0.6, 58.99", "0.9, 88.36"})
    void theFiveDeltaCutReadsLow(double volatility, double expected) {
        Term term = lognormal(volatility, true, 100).term(calculator("bvx"));

        assertEquals(expected, 100 * Math.sqrt(term.value()), 0.05);
    }

    @Test
    void discountedUsdPricesAreGrownToTheirForwardValue() {
        ChainBuilder chain = new ChainBuilder().rate(0.2).black(101.03, moneyness -> 0.6, 5, 900, 0.1);

        for (Calculator log :
                List.of(calculator("vxbt"), calculator("dvix"), calculator("bvx", "delta-threshold", "0"))) {
            Term term = chain.term(log);
            assertEquals(101.03, term.forward(), 1e-9);
            assertEquals(0.36 * term.years(), term.value() * term.years(), TOTAL_VARIANCE_TOLERANCE);
        }
    }
}
