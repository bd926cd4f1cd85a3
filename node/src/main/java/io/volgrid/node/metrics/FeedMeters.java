package io.volgrid.node.metrics;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.volgrid.calculators.model.MarketId;
import java.util.Map;
import java.util.Objects;

/** The counters of the live feeds. */
public final class FeedMeters {
    private static final Map<String, String> CONNECTOR_HELP = Map.of(
            "volgrid.feed.reconnects", "Times that the feed lost or dropped its connection",
            "volgrid.feed.gaps", "Times that a book missed a change",
            "volgrid.feed.errors", "Unreadable frames, and requests or batches that were refused",
            "volgrid.feed.overflows", "Times that the feed disconnected because too many ticks waited to be stored");

    private FeedMeters() {}

    public static Counter connector(MeterRegistry meters, String name, MarketId market) {
        String help = Objects.requireNonNull(CONNECTOR_HELP.get(name), () -> name + " has no help text");
        return PipelineMeters.counter(meters, name, help, market);
    }

    public static Counter ratesFailures(MeterRegistry meters) {
        return Counter.builder("volgrid.feed.rates.failures")
                .description("Fetches of rates that failed")
                .register(meters);
    }
}
