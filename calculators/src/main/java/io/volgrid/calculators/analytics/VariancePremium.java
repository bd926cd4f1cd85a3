package io.volgrid.calculators.analytics;

import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Warning;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a variance swap paid for each unit of notional: the realised variance over a tenor, minus the square of VXBT at
 * its start. It is negative when options were expensive.
 *
 * @param impliedPercent VXBT at the start of the window
 */
public record VariancePremium(double impliedPercent, RealisedVariance realised) {
    /** The warnings of the VXBT value at the window's start, then those of the realised variance. */
    public static List<Warning> warnings(Reading implied, RealisedVariance realised) {
        return Stream.concat(implied.warnings().stream(), realised.warnings().stream())
                .toList();
    }

    /** Annualised, as a fraction. */
    public double impliedVariance() {
        return impliedPercent / 100 * (impliedPercent / 100);
    }

    /** In annualised variance; null with no realised variance. */
    public @Nullable Double premium() {
        Double variance = realised.variance();
        return variance == null ? null : variance - impliedVariance();
    }
}
