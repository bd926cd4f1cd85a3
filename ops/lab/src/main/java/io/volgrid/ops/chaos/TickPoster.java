package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Timing;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.protocol.text.TickLines;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;

/** Posts a simulated market's ticks to random nodes in real time. Retries each batch under its key until stored. */
final class TickPoster {
    /** Enough for BVX on any date: after dropping low deltas it needs two strikes a side, and has about four. */
    private static final int OPTIONS = 480;

    private static final long STEP_MILLIS = 100;
    private static final int MAX_STEPS_PER_BATCH = 100;
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    final MarketId market;
    final TickChecksums acknowledged = new TickChecksums();

    private final ChaosCluster cluster;
    private final Simulator simulator;
    private final Random random;
    private long batches;
    private volatile boolean stopped;

    TickPoster(MarketId market, long seed, int ticksPerSecond, ChaosCluster cluster) {
        this.market = market;
        this.cluster = cluster;
        random = new Random(seed);
        simulator = new Simulator(spec(market, seed, System.currentTimeMillis(), ticksPerSecond));
    }

    static SimSpec spec(MarketId market, long seed, long startMillis, int ticksPerSecond) {
        return SimSpec.of(market, seed, startMillis)
                .withOptions(OPTIONS)
                .withTicksPerSecond(ticksPerSecond)
                .withStepMillis(STEP_MILLIS);
    }

    /** Sends the ticks that are due. The first call sends the opening books. */
    void sendDue() {
        List<Tick> ticks = new ArrayList<>();
        for (int i = 0; i < MAX_STEPS_PER_BATCH && simulator.timeMillis() <= System.currentTimeMillis(); i++) {
            simulator.step(ticks::add);
        }
        if (ticks.isEmpty()) {
            return;
        }
        String body =
                ticks.stream().map(tick -> TickLines.write(tick, null) + "\n").collect(Collectors.joining());
        String key = market + "-" + batches++;
        Timing.awaitSlowly(key + " is acknowledged", () -> tryPost(key, body));
        ticks.forEach(acknowledged::add);
    }

    void run() {
        while (!stopped) {
            sendDue();
            Timing.pauseMillis(Math.max(1, simulator.timeMillis() - System.currentTimeMillis()));
        }
    }

    /** Stops once the batch in flight is acknowledged, so that the outcome of every batch is known. */
    void stop() {
        stopped = true;
    }

    long lastTickMillis() {
        return simulator.timeMillis();
    }

    private boolean tryPost(String key, String body) {
        List<NodeClient> nodes = cluster.responsiveNodes();
        if (nodes.isEmpty()) {
            return false;
        }
        Optional<HttpResponse<String>> reply =
                nodes.get(random.nextInt(nodes.size())).post(market, key, body, TIMEOUT);
        int status = reply.map(HttpResponse::statusCode).orElse(503);
        if (status / 100 != 2 && status != 429 && status != 503) {
            throw new LabFailure(
                    key + " got " + status + ": " + reply.orElseThrow().body());
        }
        return status / 100 == 2;
    }
}
