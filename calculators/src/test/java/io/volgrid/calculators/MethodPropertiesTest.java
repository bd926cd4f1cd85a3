package io.volgrid.calculators;

import static io.volgrid.calculators.ChainBuilder.calculator;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.calculators.analytics.Smile;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Term;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** What must hold for every method on any chain. */
class MethodPropertiesTest {
    private static final double[] ABSURD = {
        0, ChainBuilder.UNLISTED, 1e-320, 1e-300, 1e-9, 0.001, 0.5, 1, 7, 100, 1e9, 1e154, 1e300, 1e308
    };
    private static final long TENOR = 30 * Millis.DAY;

    /** A skewed chain with noisy prices and holes. The same seed gives the same chain at every scale. */
    private static ChainBuilder noisy(long seed, double scale, int days) {
        Random random = new Random(seed);
        boolean coin = random.nextBoolean();
        double forward = 95 + 10 * random.nextDouble();
        ChainBuilder chain = new ChainBuilder().days(days).spot(100 * scale).rate(0.04);
        chain.forward(random.nextBoolean() ? forward * scale : 0);
        for (double strike = 40; strike <= 220; strike += 2.5 * (1 + random.nextInt(2))) {
            double[] prices = new double[2];
            for (int leg = 0; leg < 2; leg++) {
                double volatility = 0.6 + 0.3 * Math.abs(Math.log(strike / forward)) + 0.03 * random.nextDouble();
                double usd = ChainBuilder.blackPrice(forward, strike, days / 365.0, volatility, leg == 0);
                prices[leg] = random.nextInt(25) == 0 ? 0 : usd * (coin ? 1 / forward : scale);
            }
            chain.rows(strike * scale, prices[0], prices[1]);
        }
        return coin ? chain.coin() : chain;
    }

    private static Calculator scaled(String method, double scale) {
        return method.equals("bitvol")
                ? calculator(method, "tail-threshold-usd", String.valueOf(0.05 * scale))
                : calculator(method);
    }

    private static Reading read(Calculator calculator, Chain near, Chain next) {
        return calculator.blend(
                new MarketFacts(ChainBuilder.CUT, near.context().spot(), 1e7, List.of()),
                TENOR,
                List.of(near.expiryMillis(), next.expiryMillis()),
                expiry -> explained(calculator, expiry == near.expiryMillis() ? near : next));
    }

    /** The term, after checking that its explanation names every strike once and adds up. */
    private static TermResult explained(Calculator calculator, Chain chain) {
        List<Double> memory = calculator.remember(chain, List.of());
        StrikeLog log = StrikeLog.recording();
        TermResult result = calculator.term(chain, memory, log);
        assertEquals(calculator.term(chain, memory, StrikeLog.OFF), result);
        assertEquals(
                chain.rows().stream().map(Chain.Row::strike).toList(),
                log.strikes().stream().map(Explanation.Strike::strike).toList());
        double sum = 0;
        int used = 0;
        for (Explanation.Strike strike : log.strikes()) {
            assertTrue(
                    Stream.of(strike.priceUsd(), strike.deltaK(), strike.contribution())
                            .allMatch(Double::isFinite),
                    strike::toString);
            sum += strike.contribution();
            used += strike.leftOut() == null ? 1 : 0;
        }
        Term term = result.term();
        assertEquals(term == null ? 0 : term.strikes(), used);
        if (term != null) {
            assertEquals(term.value(), sum + log.adjustment());
            assertTrue(Finite.isPositive(term.forward()) && Double.isFinite(term.value()), term::toString);
        }
        return result;
    }

    @Property(tries = 150, seed = "2")
    void scalingStrikesSpotAndThresholdsChangesNoIndex(@ForAll long seed) {
        double scale = Math.pow(10, new Random(seed).nextDouble() * 6 - 3);
        for (String method : Methods.names()) {
            Reading plain = read(
                    scaled(method, 1),
                    noisy(seed, 1, 16).build(),
                    noisy(seed + 1, 1, 44).build());
            Reading other = read(
                    scaled(method, scale),
                    noisy(seed, scale, 16).build(),
                    noisy(seed + 1, scale, 44).build());
            assertEquals(plain.reason(), other.reason(), method);
            if (plain.raw() != null) {
                assertEquals(plain.raw(), other.raw(), 1e-9, method);
            }
        }
    }

    @Test
    void theNoisyChainsOfTheScalingPropertyGiveValues() {
        for (String method : Methods.names()) {
            long values = LongStream.range(0, 50)
                    .mapToObj(seed -> read(
                            scaled(method, 1),
                            noisy(seed, 1, 16).build(),
                            noisy(seed + 1, 1, 44).build()))
                    .filter(reading -> reading.raw() != null)
                    .count();
            assertTrue(values > 45, method + " gave " + values);
        }
    }

    @Property(tries = 1_000, seed = "3")
    void absurdPricesGiveAValueOrAReason(@ForAll long seed) {
        Random random = new Random(seed);
        Chain near = absurd(random, 16);
        Chain next = absurd(random, 44);
        for (String method : Methods.names()) {
            Reading reading = read(calculator(method), near, next);
            assertTrue(reading.raw() == null || method.equals("bitskew") || reading.raw() >= 0.005, method);
            assertTrue(reading.figures().values().stream().allMatch(Finite::isPositive), method);
        }
        Smile smile = Smile.at(List.of(near, next), 30).smile();
        if (smile != null) {
            smile.points().forEach(point -> assertFalse(point.toString().matches(".*(NaN|Infinity).*")));
        }
    }

    private static Chain absurd(Random random, int days) {
        ChainBuilder chain = random.nextBoolean() ? noisy(random.nextLong(), 1, days) : new ChainBuilder().days(days);
        for (int i = random.nextInt(12); i > 0; i--) {
            double strike = random.nextBoolean() ? 80 + 5 * random.nextInt(9) : positive(random);
            chain.rows(strike, ABSURD[random.nextInt(ABSURD.length)], ABSURD[random.nextInt(ABSURD.length)]);
        }
        return switch (random.nextInt(6)) {
            case 0 -> chain.spot(positive(random)).build();
            case 1 -> chain.forward(positive(random)).build();
            case 2 -> chain.future(ChainBuilder.priced(positive(random)), true).build();
            case 3 -> chain.coin().spot(0).build();
            default -> chain.build();
        };
    }

    private static double positive(Random random) {
        return ABSURD[2 + random.nextInt(ABSURD.length - 2)];
    }
}
