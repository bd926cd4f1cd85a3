package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.ops.harness.FakeDeribit;
import io.volgrid.ops.harness.Timing;
import io.volgrid.ops.sim.Simulator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The clients of a fault test: a poster for each posted market, the venue behind the connector, and a poller. */
final class ChaosLoad implements AutoCloseable {
    private static final long MAX_LAG_MILLIS = 1_500;
    private static final int VENUE_TICKS_PER_SECOND = 100;

    final ValuePoller poller;

    private final ChaosCluster cluster;
    private final List<TickPoster> posters = new ArrayList<>();
    private final List<CompletableFuture<Void>> posting = new ArrayList<>();
    private final List<CompletableFuture<Void>> others = new ArrayList<>();
    private volatile boolean closed;

    ChaosLoad(ChaosCluster cluster) {
        this.cluster = cluster;
        poller = new ValuePoller(cluster, index -> !index.startsWith(ChaosMarkets.ON_TICKS_CLOCK.venue()));
    }

    /** Starts the cluster and the clients. */
    void start(FakeDeribit venue, long seed, int ticksPerSecond) {
        // A market's clock is stored in its log, so one created by a ticks-clock node stays on that clock.
        ChaosCluster.Slot first = cluster.regularSlots().get(0);
        first.start("", List.of("--clock", "ticks"));
        Timing.awaitSlowly("the first node is ready", first.client::isReady);
        posters.add(new TickPoster(
                TickPoster.spec(ChaosMarkets.ON_TICKS_CLOCK, seed, System.currentTimeMillis(), ticksPerSecond),
                cluster));
        posters.get(0).sendDue();
        first.process().stop();

        cluster.restartUntilFormed();
        // One seed and start give the pool's members one price path. Otherwise their books would cross.
        long startMillis = System.currentTimeMillis();
        ChaosMarkets.ON_WALL_CLOCK.forEach(market ->
                posters.add(new TickPoster(TickPoster.spec(market, seed, startMillis, ticksPerSecond), cluster)));
        Simulator onVenue =
                new Simulator(TickPoster.spec(ChaosMarkets.ON_CONNECTOR, seed, startMillis, VENUE_TICKS_PER_SECOND));
        onVenue.step(venue::publish);
        others.add(CompletableFuture.runAsync(() -> runVenue(venue, onVenue), Timing.NEW_THREAD));
        posters.forEach(poster -> posting.add(CompletableFuture.runAsync(poster::run, Timing.NEW_THREAD)));
        others.add(CompletableFuture.runAsync(poller::run, Timing.NEW_THREAD));
    }

    /** Waits until every index has published a cut later than now, and has caught up. */
    void awaitPublication() {
        long nextCutMillis = System.currentTimeMillis() + ChaosRun.INTERVAL_MILLIS;
        List<String> indices = ChaosMarkets.indices();
        Timing.awaitSlowly("every index publishes again", () -> {
            // Rethrow the failure of any client that has ended early.
            Stream.concat(posting.stream(), others.stream())
                    .filter(CompletableFuture::isDone)
                    .forEach(CompletableFuture::join);
            return poller.hasReached(Math.max(nextCutMillis, System.currentTimeMillis() - MAX_LAG_MILLIS), indices);
        });
    }

    /** Waits until every market calculates values from fresh ticks, which shows that its feed is back. */
    void awaitCalculation() {
        long nowMillis = System.currentTimeMillis();
        ChaosMarkets.ALL.forEach(market -> Timing.awaitSlowly(
                market + " calculates again", () -> poller.hasCalculated(nowMillis, ChaosMarkets.indicesOf(market))));
    }

    /**
     * Runs a fault in which the database goes back in time. Its batches are then sent again under their keys, as a
     * client should, so each must still be stored once. Only the values seen during the fault may change.
     */
    void duringRollback(Runnable beforeLoss, Runnable afterLoss) {
        Map<String, Long> safeMillis = poller.latestMillis();
        posters.forEach(TickPoster::keepBatches);
        beforeLoss.run();
        posters.forEach(TickPoster::resendKeptBatches);
        afterLoss.run();
        poller.forgetAfter(safeMillis);
    }

    /** Null for a market that gets its ticks from a feed. */
    @Nullable
    TickPoster posterOf(MarketId market) {
        return posters.stream()
                .filter(poster -> poster.market.equals(market))
                .findFirst()
                .orElse(null);
    }

    /** Returns the time of the last tick, once all ticks are acknowledged. */
    long stopPosting() {
        posters.forEach(TickPoster::stop);
        posting.forEach(CompletableFuture::join);
        return posters.stream().mapToLong(TickPoster::lastTickMillis).max().orElse(Millis.NEVER);
    }

    @Override
    public void close() {
        closed = true;
        posters.forEach(TickPoster::stop);
        poller.stop();
        others.forEach(CompletableFuture::join);
    }

    private void runVenue(FakeDeribit venue, Simulator simulator) {
        while (!closed) {
            simulator.step(venue::publish);
            Timing.pauseUntil((double) simulator.timeMillis());
        }
    }
}
