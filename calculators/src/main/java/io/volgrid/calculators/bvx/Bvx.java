package io.volgrid.calculators.bvx;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.DeltaCut;
import io.volgrid.calculators.method.Forward;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.MonthlyPair;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Parameters;
import java.util.List;
import java.util.OptionalDouble;

/**
 * CF Benchmarks' BVX: {@code σ² = (2 e^rT Σ ΔK Q / K² - (F / K₀ - 1)²) / T} on two monthly expiries. K₀ is the listed
 * strike nearest F. Revision 1 took the nearest whose call and put are both viable.
 */
public record Bvx(int revision) implements Method {
    private static final Parameter<Long> ROLL = MonthlyPair.roll("3d");
    private static final Parameter<Double> OPTION_STEP = Parameter.number("option-step", 1e-9, 1e12, Bvx::defaultStep);
    private static final Parameter<Double> FUTURE_STEP = Parameter.number("future-step", 1e-9, 1e12, Bvx::defaultStep);
    private static final Parameter<Double> OPTION_DEVIATION =
            Parameter.number("option-deviation", 0, 1, market -> "0.1");
    private static final Parameter<Double> FUTURE_DEVIATION =
            Parameter.number("future-deviation", 0, 1, market -> "0.01");
    private static final Parameter<OptionalDouble> MAX_SPREAD = Parameter.optionalNumber("max-spread", 0, 1);
    private static final Parameter<Double> DELTA_THRESHOLD =
            Parameter.number("delta-threshold", 0, 0.5, market -> "0.05");

    /** A tenth of a bitcoin, or one of any other coin. */
    private static String defaultStep(MarketId market) {
        return market.asset().equals("btc") ? "0.1" : "1";
    }

    @Override
    public String name() {
        return "bvx";
    }

    @Override
    public int defaultTenorDays() {
        return 30;
    }

    @Override
    public List<Parameter<?>> parameters() {
        return List.of(
                ROLL,
                MonthlyPair.EXPIRIES,
                OPTION_STEP,
                FUTURE_STEP,
                OPTION_DEVIATION,
                FUTURE_DEVIATION,
                MAX_SPREAD,
                DELTA_THRESHOLD,
                Forward.CARRY);
    }

    @Override
    public Calculator configure(Parameters parameters) {
        return new BvxCalculator(
                MonthlyPair.of(ROLL, parameters),
                new SpotRate(
                        OPTION_STEP.in(parameters),
                        OPTION_DEVIATION.in(parameters),
                        MAX_SPREAD.in(parameters).orElse(1)),
                new SpotRate(FUTURE_STEP.in(parameters), FUTURE_DEVIATION.in(parameters), 1),
                Forward.CARRY.in(parameters),
                new DeltaCut(DELTA_THRESHOLD.in(parameters)),
                revision == 1);
    }
}
