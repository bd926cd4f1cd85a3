package io.volgrid.calculators.method;

import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Parameters;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One revision of a methodology. Once released, its results never change: a correction is a new revision.
 *
 * @param name the word in an index's id, such as {@code bitvol}
 */
public record Method(String name, int revision, int defaultTenorDays, List<Parameter<?>> parameters, Factory factory) {
    /** Creates the calculator of one revision. */
    public interface Factory {
        Calculator create(int revision, Parameters parameters);
    }

    /** Revisions 1 to {@code latest} of a method whose revisions share their default tenor and parameters. */
    public static List<Method> revisions(
            String name, int latest, int defaultTenorDays, List<Parameter<?>> parameters, Factory factory) {
        return IntStream.rangeClosed(1, latest)
                .mapToObj(revision -> new Method(name, revision, defaultTenorDays, parameters, factory))
                .toList();
    }

    /** A calculator for values that were {@linkplain Parameter#complete completed} from {@link #parameters}. */
    public Calculator configure(Parameters values) {
        return factory.create(revision, values);
    }

    /** An index of this revision with the standard id and no parameters set. */
    public IndexSpec spec(int tenorDays, long intervalMillis) {
        return new IndexSpec(null, name, revision, tenorDays, intervalMillis, Parameters.NONE);
    }

    /** An index of this revision with these parameters, and with the id, tenor and interval of another. */
    public IndexSpec specLike(IndexSpec other, Parameters values) {
        return new IndexSpec(other.customId(), name, revision, other.tenorDays(), other.intervalMillis(), values);
    }
}
