package io.volgrid.calculators.analytics;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.opengamma.strata.math.impl.function.PiecewisePolynomialFunction1D;
import com.opengamma.strata.math.impl.interpolation.PiecewiseCubicHermiteSplineInterpolator;
import com.opengamma.strata.math.impl.interpolation.PiecewisePolynomialResult;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class PchipTest {
    private static double[] walk(Random random, int count, ToDoubleFunction<Random> step) {
        double[] values = new double[count];
        for (int i = 1; i < count; i++) {
            values[i] = values[i - 1] + step.applyAsDouble(random);
        }
        return values;
    }

    @Property(tries = 300, seed = "17")
    void passesThroughItsNodesAndKeepsMonotoneDataMonotone(@ForAll long seed) {
        Random random = new Random(seed);
        double[] xs = walk(random, 3 + random.nextInt(10), next -> 0.01 + next.nextDouble());
        double[] ys = walk(random, xs.length, next -> next.nextInt(4) == 0 ? 0 : Math.pow(next.nextDouble(), 4));
        Pchip curve = new Pchip(xs, ys);

        for (int i = 0; i < xs.length; i++) {
            assertEquals(ys[i], curve.value(xs[i]));
        }
        double step = xs[xs.length - 1] / 400;
        for (int i = 0; i < 400; i++) {
            assertTrue(curve.value((i + 1) * step) >= curve.value(i * step) - 1e-14);
        }
    }

    @Property(tries = 300, seed = "19")
    void equalsStratasInValueAndSlope(@ForAll long seed) {
        Random random = new Random(seed);
        double[] xs = walk(random, 3 + random.nextInt(10), next -> 0.01 + next.nextDouble());
        double[] ys = walk(random, xs.length, Random::nextGaussian);
        PiecewisePolynomialResult strata = new PiecewiseCubicHermiteSplineInterpolator().interpolate(xs, ys);
        Pchip curve = new Pchip(xs, ys);

        for (int i = 0; i < 10; i++) {
            double x = random.nextDouble() * xs[xs.length - 1];
            assertEquals(new PiecewisePolynomialFunction1D().evaluate(strata, x).get(0), curve.value(x), 1e-10);
            assertEquals(
                    new PiecewisePolynomialFunction1D().differentiate(strata, x).get(0), curve.derivative(x), 1e-9);
        }
    }
}
