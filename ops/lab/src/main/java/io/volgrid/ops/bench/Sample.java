package io.volgrid.ops.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleSupplier;

/** Repeated measurements of one figure. */
final class Sample {
    private final List<Double> values = new ArrayList<>();

    static Sample of(int rounds, DoubleSupplier measurement) {
        Sample sample = new Sample();
        for (int round = 0; round < rounds; round++) {
            sample.add(measurement.getAsDouble());
        }
        return sample;
    }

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

    double lowest() {
        return values.get(0);
    }

    double highest() {
        return values.get(count() - 1);
    }
}
