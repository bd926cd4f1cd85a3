package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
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
    private final List<Batch> kept = new ArrayList<>();
    private long batches;
    private volatile boolean keeping;
    private volatile boolean resending;
    private volatile boolean stopped;

    private record Batch(String key, String body) {}

    TickPoster(SimSpec spec, ChaosCluster cluster) {
        market = spec.market();
        this.cluster = cluster;
        random = new Random(spec.seed() + market.hashCode());
        simulator = new Simulator(spec);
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
        Batch batch = new Batch(market + "-" + batches++, body);
        send(batch);
        ticks.forEach(acknowledged::add);
        if (keeping) {
            kept.add(batch);
        }
    }

    /** From now on, keeps each acknowledged batch for {@link #resendKeptBatches}. */
    void keepBatches() {
        keeping = true;
    }

    /** Call once the database has gone back. The poster then sends the kept batches again, under their keys. */
    void resendKeptBatches() {
        resending = true;
    }

    void run() {
        while (!stopped) {
            if (resending) {
                kept.forEach(this::send);
                kept.clear();
                keeping = false;
                resending = false;
            }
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

    private void send(Batch batch) {
        Timing.awaitSlowly(batch.key() + " is acknowledged", () -> tryPost(batch.key(), batch.body()));
    }

    private boolean tryPost(String key, String body) {
        List<NodeClient> nodes = cluster.responsiveNodes();
        if (nodes.isEmpty()) {
            return false;
        }
        Optional<HttpResponse<String>> reply =
                nodes.get(random.nextInt(nodes.size())).post(market, key, body, TIMEOUT);
        reply.ifPresent(NodeClient::requireAnswerOrRetry);
        return reply.filter(answer -> answer.statusCode() == 200).isPresent();
    }
}
