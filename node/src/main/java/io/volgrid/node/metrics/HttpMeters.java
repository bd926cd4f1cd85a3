package io.volgrid.node.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts refused posts and event streams. No label contains text from a client. */
public final class HttpMeters {
    private final MeterRegistry registry;
    private final AtomicInteger openStreams = new AtomicInteger();
    private final Counter droppedStreams;

    /** Registers each cause at zero, so that a Prometheus rate shows the first refusal. */
    public HttpMeters(MeterRegistry registry, List<String> causes) {
        this.registry = registry;
        causes.forEach(cause -> addRefusals(cause, 0, 0));
        Gauge.builder("volgrid.streams.open", openStreams::get)
                .description("Event streams being served")
                .register(registry);
        droppedStreams = Counter.builder("volgrid.streams.dropped")
                .description("Event streams ended because their reader took nothing")
                .register(registry);
    }

    /** Counts a refused post. {@code ticks} is 0 if it was refused before its body was read. */
    public void refused(String cause, long ticks) {
        addRefusals(cause, 1, ticks);
    }

    public void streamOpened() {
        openStreams.incrementAndGet();
    }

    public void streamClosed(boolean wasTooSlow) {
        openStreams.decrementAndGet();
        if (wasTooSlow) {
            droppedStreams.increment();
        }
    }

    private void addRefusals(String cause, int batches, long ticks) {
        Counter.builder("volgrid.batches.refused")
                .description("Posts of ticks that were refused")
                .tag("cause", cause)
                .register(registry)
                .increment(batches);
        Counter.builder("volgrid.ticks.refused")
                .description("Lines of the refused posts whose bodies were read")
                .tag("cause", cause)
                .register(registry)
                .increment((double) ticks);
    }
}
