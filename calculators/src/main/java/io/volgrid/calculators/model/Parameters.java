package io.volgrid.calculators.model;

import java.util.Collections;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Named settings as text, in name order. They are checked when used. A market's log holds their defaults too. */
public record Parameters(SortedMap<String, String> values) {
    /** No parameters. */
    public static final Parameters NONE = new Parameters(new TreeMap<>());

    public Parameters {
        values = Collections.unmodifiableSortedMap(new TreeMap<>(values));
    }

    /** {@return parameters copied from a map of names to texts} */
    public static Parameters of(Map<String, String> values) {
        return new Parameters(new TreeMap<>(values));
    }

    /** {@return a copy with one parameter added or replaced} */
    public Parameters with(String name, String value) {
        SortedMap<String, String> more = new TreeMap<>(values);
        more.put(name, value);
        return new Parameters(more);
    }
}
