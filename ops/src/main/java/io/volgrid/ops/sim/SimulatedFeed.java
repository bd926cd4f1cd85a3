package io.volgrid.ops.sim;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.feed.FeedPort;
import java.util.ArrayList;
import java.util.List;

/**
 * {@code serve --feed sim}: the simulated venue in real time. The price path is generated from midnight UTC, so a
 * market that moves to another node on the same day continues on the same path.
 */
public final class SimulatedFeed extends SimulatorDriver {
    public static final String NAME = "sim";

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
    protected void feed(MarketId market, FeedPort port) throws InterruptedException {
        long midnightMillis = Millis.floor(System.currentTimeMillis(), Millis.DAY);
        Simulator simulator = new Simulator(SimSpec.of(market, SEED, midnightMillis));
        simulator.step();
        boolean isInSync = false;
        try {
            while (true) {
                long lateMillis = System.currentTimeMillis() - simulator.timeMillis();
                Thread.sleep(Math.max(0, Millis.SECOND - lateMillis));
                boolean mustCatchUp = !isInSync || lateMillis > MAX_LAG_MILLIS;
                isInSync = trySend(market, port, mustCatchUp ? catchUp(simulator) : simulator.step());
            }
        } catch (RuntimeException e) {
            port.send(List.of(new Tick.Feed(simulator.timeMillis(), Tick.Feed.State.DOWN)));
            throw e;
        }
    }

    /** Skips to the present and requotes every book, as a venue does on a new connection. */
    private static List<Tick> catchUp(Simulator simulator) {
        // Use the coming second, not a past one: the market may have marked its feed down since then.
        while (simulator.timeMillis() + Millis.SECOND < System.currentTimeMillis()) {
            simulator.jumpTo(simulator.timeMillis() + Millis.SECOND, 0);
        }
        long nowMillis = simulator.timeMillis() + Millis.SECOND;
        List<Tick> ticks = new ArrayList<>(List.of(new Tick.Feed(nowMillis, Tick.Feed.State.SYNCING)));
        ticks.addAll(simulator.jumpTo(nowMillis, Long.MAX_VALUE));
        ticks.add(new Tick.Feed(nowMillis, Tick.Feed.State.LIVE));
        return ticks;
    }

    /** Returns false if the ticks were refused, after which the market's books differ from the simulator's. */
    private static boolean trySend(MarketId market, FeedPort port, List<Tick> ticks) throws InterruptedException {
        try {
            send(port, ticks);
            return true;
        } catch (Refusal e) {
            LOG.warn("{}: simulated ticks were refused: {}", market, e.getMessage());
            return false;
        }
    }
}
