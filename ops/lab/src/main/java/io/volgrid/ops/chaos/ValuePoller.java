package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Timing;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** Polls the latest values from each node in turn. Keeps every value received, and tracks how stale they get. */
final class ValuePoller {
    private static final Duration TIMEOUT = Duration.ofMillis(500);
    private static final long POLL_MILLIS = 50;

    private final ChaosCluster cluster;
    private final Predicate<String> isOnWallClock;
    final Set<JsonNode> seen = ConcurrentHashMap.newKeySet();
    private final Map<String, Long> latestMillis = new ConcurrentHashMap<>();
    private final Map<String, Long> calculatedMillis = new ConcurrentHashMap<>();
    private final AtomicLong maxAgeMillis = new AtomicLong();
    private volatile boolean stopped;

    ValuePoller(ChaosCluster cluster, Predicate<String> isOnWallClock) {
        this.cluster = cluster;
        this.isOnWallClock = isOnWallClock;
    }

    void run() {
        for (int turn = 0; !stopped; turn++) {
            List<NodeClient> nodes = cluster.responsiveNodes();
            if (!nodes.isEmpty()) {
                nodes.get(turn % nodes.size())
                        .get("/v1/indices", TIMEOUT)
                        .ifPresent(reply -> reply.path("indices").forEach(this::onValue));
            }
            Timing.pauseMillis(POLL_MILLIS);
        }
    }

    void stop() {
        stopped = true;
    }

    /** The latest cut seen of each index. */
    Map<String, Long> latestMillis() {
        return Map.copyOf(latestMillis);
    }

    /** Drops the values seen that are later than their index's time. */
    void forgetAfter(Map<String, Long> timesMillis) {
        seen.removeIf(value -> MarketResults.timeOf(value)
                > timesMillis.getOrDefault(value.path("index").asText(), Millis.NEVER));
    }

    /** True if all the indices have published a cut at or after the time. */
    boolean hasReached(long timeMillis, List<String> indices) {
        return indices.stream().allMatch(index -> latestMillis.getOrDefault(index, Millis.NEVER) >= timeMillis);
    }

    /** True if one of the indices has a freshly calculated value at or after the time. */
    boolean hasCalculated(long timeMillis, List<String> indices) {
        return indices.stream().anyMatch(index -> calculatedMillis.getOrDefault(index, Millis.NEVER) >= timeMillis);
    }

    /** Returns and resets the greatest age that any wall-clock index's latest value has reached. */
    long takeMaxAgeMillis() {
        return maxAgeMillis.getAndSet(0);
    }

    private void onValue(JsonNode value) {
        seen.add(value);
        String index = value.path("index").asText();
        long timeMillis = MarketResults.timeOf(value);
        if (value.path("status").asText().equals("calculated")) {
            calculatedMillis.merge(index, timeMillis, Math::max);
        }
        Long before = latestMillis.get(index);
        if (before == null || timeMillis > before) {
            latestMillis.put(index, timeMillis);
            if (before != null && isOnWallClock.test(index)) {
                maxAgeMillis.accumulateAndGet(System.currentTimeMillis() - before, Math::max);
            }
        }
    }
}
