package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.Scratch;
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

/** Posts one simulated market in real time to random nodes, and retries each batch under its key until it is taken. */
final class TickPoster {
    private static final long STEP_MILLIS = 100;
    private static final int STEPS_PER_BATCH = 100;
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    final MarketId market;
    final TickChecksums acknowledged = new TickChecksums();

    private final ChaosCluster fleet;
    private final Simulator simulator;
    private final Random random;
    private long batches;
    private volatile boolean stopped;

    TickPoster(MarketId market, long seed, int ticksPerSecond, ChaosCluster fleet) {
        this.market = market;
        this.fleet = fleet;
        random = new Random(seed);
        simulator = new Simulator(SimSpec.of(market, seed, System.currentTimeMillis())
                .withOptions(360)
                .withTicksPerSecond(ticksPerSecond)
                .withStepMillis(STEP_MILLIS));
    }

    /** Sends what is due, which the first time is the opening books. */
    void sendDue() {
        List<Tick> ticks = new ArrayList<>();
        for (int steps = 0; steps < STEPS_PER_BATCH && simulator.timeMillis() <= System.currentTimeMillis(); steps++) {
            simulator.step(ticks::add);
        }
        if (ticks.isEmpty()) {
            return;
        }
        String body =
                ticks.stream().map(tick -> TickLines.write(tick, null) + "\n").collect(Collectors.joining());
        String key = market + "-" + batches++;
        Scratch.await(key + " is acknowledged", () -> isTaken(key, body));
        ticks.forEach(acknowledged::add);
    }

    void run() {
        while (!stopped) {
            sendDue();
            Scratch.pause(Math.max(1, simulator.timeMillis() - System.currentTimeMillis()));
        }
    }

    /** The batch under way is still seen through, so that none is left in doubt. */
    void stop() {
        stopped = true;
    }

    long lastTickMillis() {
        return simulator.timeMillis();
    }

    private boolean isTaken(String key, String body) {
        List<NodeClient> nodes = fleet.answering();
        if (nodes.isEmpty()) {
            return false;
        }
        Optional<HttpResponse<String>> reply =
                nodes.get(random.nextInt(nodes.size())).post(market, key, body, TIMEOUT);
        int status = reply.map(HttpResponse::statusCode).orElse(503);
        if (status / 100 != 2 && status != 429 && status != 503) {
            throw new Scratch.GaveUp(
                    key + " got " + status + ": " + reply.orElseThrow().body());
        }
        return status / 100 == 2;
    }
}
