package io.volgrid.ops.sim;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@code serve --feed sim}: the simulated venue in real time. Its path is led up from midnight UTC, so a market that
 * moves to another node on the same day carries on where it was.
 */
public final class SimulatedFeed implements Feed {
    public static final String NAME = "sim";

    private static final Logger LOG = LoggerFactory.getLogger(SimulatedFeed.class);
    private static final long SEED = 1;
    private static final long MAX_LAG_MILLIS = 5 * Millis.SECOND;

    @Override
    public List<MarketId> markets() {
        return List.of(MarketId.parse("sim-btc"), MarketId.parse("sim-eth"));
    }

    @Override
    public boolean reportsState() {
        return true;
    }

    @Override
    public AutoCloseable start(MarketId market, FeedPort port) {
        Thread thread = new Thread(() -> feedUntilStopped(market, port), "simulate-" + market);
        thread.setDaemon(true);
        thread.start();
        return thread::interrupt;
    }

    private static void feedUntilStopped(MarketId market, FeedPort port) {
        long midnightMillis = Millis.floor(System.currentTimeMillis(), Millis.DAY);
        Simulator simulator = new Simulator(SimSpec.of(market, SEED, midnightMillis));
        simulator.step();
        boolean isInSync = false;
        try {
            while (true) {
                long lateMillis = System.currentTimeMillis() - simulator.timeMillis();
                Thread.sleep(Math.max(0, Millis.SECOND - lateMillis));
                boolean mustCatchUp = !isInSync || lateMillis > MAX_LAG_MILLIS;
                isInSync = send(market, port, mustCatchUp ? catchUp(simulator) : simulator.step());
            }
        } catch (InterruptedException | CancellationException e) {
            LOG.debug("{}: the simulator has stopped", market);
        } catch (RuntimeException e) {
            LOG.error("{}: the simulator has failed", market, e);
            port.send(List.of(new Tick.Feed(simulator.timeMillis(), Tick.Feed.State.DOWN)));
        }
    }

    /** Passes over the seconds up to now, and gives every book afresh, as a venue does on a new connection. */
    private static List<Tick> catchUp(Simulator simulator) {
        // Not a second that has passed: the market may have marked its feed down since then.
        while (simulator.timeMillis() + Millis.SECOND < System.currentTimeMillis()) {
            simulator.jumpTo(simulator.timeMillis() + Millis.SECOND, 0);
        }
        long nowMillis = simulator.timeMillis() + Millis.SECOND;
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Feed(nowMillis, Tick.Feed.State.SYNCING)));
        ticks.addAll(simulator.jumpTo(nowMillis, Long.MAX_VALUE));
        ticks.add(new Tick.Feed(nowMillis, Tick.Feed.State.LIVE));
        return ticks;
    }

    /** False if the ticks were refused, so that the market's books are no longer the simulator's. */
    private static boolean send(MarketId market, FeedPort port, List<Tick> ticks) throws InterruptedException {
        try {
            port.send(ticks).toCompletableFuture().get();
            return true;
        } catch (ExecutionException e) {
            if (e.getCause() instanceof CancellationException stopped) {
                throw stopped;
            }
            LOG.warn(
                    "{}: simulated ticks were refused: {}",
                    market,
                    Refusal.from(e).getMessage());
            return false;
        }
    }
}
