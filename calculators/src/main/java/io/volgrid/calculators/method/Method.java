package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Parameters;
import java.util.List;

/** One revision of a methodology. Once released, its results never change: a correction is a new revision. */
public interface Method {
    /** The word in an index's id, such as {@code bitvol}. */
    String name();

    int revision();

    int defaultTenorDays();

    List<Parameter<?>> parameters();

    /** A calculator for parameters that were completed from {@link #parameters}. */
    Calculator configure(Parameters parameters);
}
