package io.volgrid.ops.sim;

import io.volgrid.calculators.model.Millis;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * Spot and its variance v: dS = S (r dt + sqrt(v) dW) and dv = k (m - v) dt + x v dZ. The drift of v is linear, so
 * its expected mean over any horizon has a closed form.
 */
final class Underlying {
    /** The interest rate, which is also the forwards' basis, continuously compounded. */
    static final double RATE = 0.04;

    private static final double REVERSION_PER_YEAR = 8;
    private static final double VOLATILITY_OF_VARIANCE = 2.5;
    private static final double CORRELATION = -0.4;

    private final Random random;
    private final double meanVariance;
    private double spot;
    private double variance;

    Underlying(SimSpec spec) {
        // The venue is left out, so that an asset has one path on all venues.
        random = new Random(
                new SplittableRandom(spec.seed() * 31 + spec.market().asset().hashCode()).nextLong());
        meanVariance = spec.volatility() * spec.volatility();
        spot = Asset.of(spec.market()).spot();
        variance = meanVariance;
    }

    void move(long millis) {
        double years = Millis.years(millis);
        double spotShock = random.nextGaussian();
        double varianceShock =
                CORRELATION * spotShock + StrictMath.sqrt(1 - CORRELATION * CORRELATION) * random.nextGaussian();
        spot *= StrictMath.exp((RATE - variance / 2) * years + StrictMath.sqrt(variance * years) * spotShock);
        double noise = VOLATILITY_OF_VARIANCE * StrictMath.sqrt(years);
        variance = (meanVariance + (variance - meanVariance) * StrictMath.exp(-REVERSION_PER_YEAR * years))
                * StrictMath.exp(noise * varianceShock - noise * noise / 2);
    }

    double spot() {
        return spot;
    }

    /** The expected annualised variance from now to the horizon. */
    double expectedVariance(long horizonMillis) {
        double decay = REVERSION_PER_YEAR * Millis.years(horizonMillis);
        return decay == 0 ? variance : meanVariance - (variance - meanVariance) * StrictMath.expm1(-decay) / decay;
    }

    MixtureSmile smile(long horizonMillis) {
        double years = Millis.years(horizonMillis);
        return new MixtureSmile(spot * StrictMath.exp(RATE * years), expectedVariance(horizonMillis) * years);
    }
}
