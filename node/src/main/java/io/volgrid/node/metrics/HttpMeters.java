package io.volgrid.node.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts refused posts and event streams. No label holds a client's text. */
public final class HttpMeters {
    private final MeterRegistry registry;
    private final AtomicInteger openStreams = new AtomicInteger();
    private final Counter droppedStreams;

    /** Each cause starts at zero, so that a rate shows its very first refusal. */
    public HttpMeters(MeterRegistry registry, List<String> causes) {
        this.registry = registry;
        for (String cause : causes) {
            refusedBatches(cause);
            refusedTicks(cause);
        }
        Gauge.builder("volgrid.streams.open", openStreams::get)
                .description("Event streams being served")
                .register(registry);
        droppedStreams = Counter.builder("volgrid.streams.dropped")
                .description("Event streams ended because their reader took nothing")
                .register(registry);
    }

    /** A post was refused. Its ticks are 0 if that happened before its body was read. */
    public void refused(String cause, long ticks) {
        refusedBatches(cause).increment();
        refusedTicks(cause).increment((double) ticks);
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

    private Counter refusedBatches(String cause) {
        return Counter.builder("volgrid.batches.refused")
                .description("Posts of ticks that were refused")
                .tag("cause", cause)
                .register(registry);
    }

    private Counter refusedTicks(String cause) {
        return Counter.builder("volgrid.ticks.refused")
                .description("Lines of the refused posts whose bodies were read")
                .tag("cause", cause)
                .register(registry);
    }
}
