package io.volgrid.node.metrics;

import io.micrometer.core.instrument.MeterRegistry;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.Millis;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts the exceptions that methods throw. They may recur at every cut, so it logs one per index per minute. */
public final class CalculationFailures implements FailureListener {
    private static final Logger LOG = LoggerFactory.getLogger(CalculationFailures.class);
    private static final long LOG_INTERVAL_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final MeterRegistry meters;
    private final Map<String, Long> loggedNanos = new ConcurrentHashMap<>();

    public CalculationFailures(MeterRegistry meters) {
        this.meters = meters;
    }

    @Override
    public void failed(String index, long cutMillis, RuntimeException cause) {
        PipelineMeters.calculationFailures(meters, index).increment();
        long nowNanos = System.nanoTime();
        Long lastNanos = loggedNanos.get(index);
        if (lastNanos == null || nowNanos - lastNanos >= LOG_INTERVAL_NANOS) {
            loggedNanos.put(index, nowNanos);
            LOG.error("the calculation of {} at {} failed", index, Millis.iso(cutMillis), cause);
        }
    }
}
