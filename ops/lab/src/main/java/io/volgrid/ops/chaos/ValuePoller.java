package io.volgrid.ops.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Scratch;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** Polls the latest values from each node in turn. It keeps all that it is shown, and notes how old the newest get. */
final class ValuePoller {
    private static final Duration TIMEOUT = Duration.ofMillis(500);
    private static final long POLL_MILLIS = 50;

    private final ChaosCluster fleet;
    private final Predicate<String> isOnWallClock;
    private final Set<JsonNode> seen = ConcurrentHashMap.newKeySet();
    private final Map<String, Long> newestMillis = new ConcurrentHashMap<>();
    private final AtomicLong oldestAgeMillis = new AtomicLong();
    private volatile boolean stopped;

    ValuePoller(ChaosCluster fleet, Predicate<String> isOnWallClock) {
        this.fleet = fleet;
        this.isOnWallClock = isOnWallClock;
    }

    void run() {
        for (int turn = 0; !stopped; turn++) {
            List<NodeClient> nodes = fleet.answering();
            if (!nodes.isEmpty()) {
                nodes.get(turn % nodes.size())
                        .get("/v1/indices", TIMEOUT)
                        .ifPresent(reply -> reply.path("indices").forEach(this::see));
            }
            Scratch.pause(POLL_MILLIS);
        }
    }

    void stop() {
        stopped = true;
    }

    Set<JsonNode> seen() {
        return seen;
    }

    Set<String> indices() {
        return new TreeSet<>(newestMillis.keySet());
    }

    /** Whether so many indices have each shown a cut at or after the time. */
    boolean hasReached(long timeMillis, int indices) {
        return newestMillis.values().stream()
                        .filter(newest -> newest >= timeMillis)
                        .count()
                >= indices;
    }

    /** The greatest age that any wall-clock index's newest value reached since this was last asked. */
    long takeOldestAgeMillis() {
        return oldestAgeMillis.getAndSet(0);
    }

    private void see(JsonNode value) {
        seen.add(value);
        String index = value.path("index").asText();
        long timeMillis = MarketResults.timeOf(value);
        Long before = newestMillis.get(index);
        if (before == null || timeMillis > before) {
            newestMillis.put(index, timeMillis);
            if (before != null && isOnWallClock.test(index)) {
                oldestAgeMillis.accumulateAndGet(System.currentTimeMillis() - before, Math::max);
            }
        }
    }
}
