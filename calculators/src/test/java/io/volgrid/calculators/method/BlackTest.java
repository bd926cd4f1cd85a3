package io.volgrid.calculators.method;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.opengamma.strata.pricer.impl.option.BlackFormulaRepository;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BlackTest {
    /** From a minute to two years, and out to six standard deviations. */
    @Property(tries = 2_000, seed = "5")
    void impliedVolatilityAndGreeksAgreeWithStrata(@ForAll long seed) {
        Random random = new Random(seed);
        double years =
                random.nextBoolean() ? (1 + 59 * random.nextDouble()) / 525_600 : 0.001 + 2 * random.nextDouble();
        double volatility = 0.1 + 1.9 * random.nextDouble();
        double forward = 0.5 + 100_000 * random.nextDouble();
        double deviations = -6 + 12 * random.nextDouble();
        double strike = forward * Math.exp(deviations * volatility * Math.sqrt(years));
        boolean isCall = Math.abs(deviations) < 2 ? random.nextBoolean() : deviations > 0;
        double price = BlackFormulaRepository.price(forward, strike, years, volatility, isCall);

        double deviation =
                Black.impliedDeviation(isCall, forward, strike, price).orElseThrow();

        assertEquals(volatility, deviation / Math.sqrt(years), 1e-9);
        assertEquals(
                BlackFormulaRepository.delta(forward, strike, years, volatility, isCall),
                Black.delta(isCall, forward, strike, deviation),
                1e-9);
        double vega = BlackFormulaRepository.vega(forward, strike, years, volatility);
        assertEquals(vega, Black.vega(forward, strike, deviation, years), vega * 1e-7);
    }

    @Test
    void aPriceOutsideItsBoundsHasNoVolatility() {
        assertTrue(Black.impliedDeviation(true, 100, 90, 10).isEmpty());
        assertTrue(Black.impliedDeviation(true, 100, 110, 100).isEmpty());
        assertTrue(Black.impliedDeviation(false, 100, 90, 90).isEmpty());
        assertTrue(Black.impliedDeviation(false, 100, 90, 0).isEmpty());
    }
}
