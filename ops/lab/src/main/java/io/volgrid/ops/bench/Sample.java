package io.volgrid.ops.bench;

import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/** Repeated measurements of one figure. */
final class Sample extends DescriptiveStatistics {
    double median() {
        return getPercentile(50);
    }

    double ratioTo(Sample baseline) {
        return median() / baseline.median();
    }
}
