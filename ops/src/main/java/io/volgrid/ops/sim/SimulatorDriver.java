package io.volgrid.ops.sim;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.faults.DaemonThreads;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The base of a feed that runs a {@link Simulator} for each market, on a thread of its own. */
public abstract class SimulatorDriver implements Feed {
    protected static final long SEED = 1;

    static final Logger LOG = LoggerFactory.getLogger(SimulatorDriver.class);

    /** Feeds the market until the thread is interrupted. Any other exception is logged and ends the feed. */
    protected abstract void feed(MarketId market, FeedPort port) throws InterruptedException;

    @Override
    public final AutoCloseable start(MarketId market, FeedPort port) {
        Thread thread = DaemonThreads.start("simulate-" + market, () -> {
            try {
                feed(market, port);
            } catch (InterruptedException e) {
                LOG.debug("{}: the simulator has stopped", market);
            } catch (RuntimeException e) {
                LOG.error("{}: the simulator has failed", market, e);
            }
        });
        return thread::interrupt;
    }

    /** Waits until the ticks are stored, or throws the {@link Refusal}. A stopped feed counts as an interrupt. */
    protected static void send(FeedPort port, List<Tick> ticks) throws InterruptedException {
        try {
            port.send(ticks).toCompletableFuture().get();
        } catch (ExecutionException | CancellationException e) {
            if (Refusal.unwrap(e) instanceof CancellationException) {
                throw new InterruptedException("the feed was stopped");
            }
            throw Refusal.from(e);
        }
    }
}
