package io.volgrid.ops.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Repeated measurements of one figure. */
final class Sample {
    private final List<Double> values = new ArrayList<>();

    void add(double value) {
        values.add(value);
        Collections.sort(values);
    }

    int count() {
        return values.size();
    }

    double median() {
        return (values.get((count() - 1) / 2) + values.get(count() / 2)) / 2;
    }

    double ratioTo(Sample baseline) {
        return median() / baseline.median();
    }

    double min() {
        return values.get(0);
    }

    double max() {
        return values.get(count() - 1);
    }
}
