package io.volgrid.node.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.volgrid.calculators.model.MarketId;
import java.time.Duration;
import java.util.stream.LongStream;

/** The counters and timers of the path from a tick to a stored value. */
public final class PipelineMeters {
    private static final long[] BUCKET_MILLIS = {5, 10, 25, 50, 100, 250, 1_000, 10_000};

    private PipelineMeters() {}

    public static Counter ticksTaken(MeterRegistry meters, MarketId market) {
        return counter(meters, "volgrid.ticks.taken", "Ticks stored and acknowledged", market);
    }

    public static Counter recoveries(MeterRegistry meters, MarketId market) {
        return counter(meters, "volgrid.recoveries", "Rebuilds of a market after an entity lost its state", market);
    }

    public static Counter redeliveries(MeterRegistry meters, MarketId market) {
        return counter(meters, "volgrid.redeliveries", "Times that a market's stalled cuts were sent again", market);
    }

    public static Counter derivedRestarts(MeterRegistry meters, MarketId market) {
        return counter(
                meters, "volgrid.derived.restarts", "Restarts of a composite or pool after a refused batch", market);
    }

    /** Registers the market's counters at zero, so that a Prometheus rate shows the first event. */
    static void registerCounters(MeterRegistry meters, MarketId market) {
        ticksTaken(meters, market);
        recoveries(meters, market);
        redeliveries(meters, market);
        derivedRestarts(meters, market);
    }

    static Counter calculationFailures(MeterRegistry meters, String index) {
        return Counter.builder("volgrid.calculation.failures")
                .description("Exceptions thrown by an index's method")
                .tag("index", index)
                .register(meters);
    }

    public static Timer cutPublish(MeterRegistry meters, MarketId market) {
        return timer("volgrid.cut.publish", "From the start of a cut's calculation until all its values are stored")
                .tag("market", market.toString())
                .register(meters);
    }

    /** The kind is {@code ticks} or {@code values}. */
    public static Timer storeWrite(MeterRegistry meters, String kind) {
        return timer("volgrid.store.write", "The time to store a batch of ticks, or to commit values")
                .tag("kind", kind)
                .register(meters);
    }

    static Counter counter(MeterRegistry meters, String name, String description, MarketId market) {
        return Counter.builder(name)
                .description(description)
                .tag("market", market.toString())
                .register(meters);
    }

    private static Timer.Builder timer(String name, String description) {
        return Timer.builder(name)
                .description(description)
                .serviceLevelObjectives(LongStream.of(BUCKET_MILLIS)
                        .mapToObj(Duration::ofMillis)
                        .toArray(Duration[]::new));
    }
}
