package io.volgrid.node.market;

import akka.actor.typed.ActorSystem;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A feed that is running for a market, and its way in. */
final class RunningFeed implements FeedPort {
    private static final Logger LOG = LoggerFactory.getLogger(RunningFeed.class);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(250);

    private final MarketId market;
    private final Grid grid;
    private final ActorSystem<?> system;
    private final long closedMillis;
    private final String run = UUID.randomUUID().toString();
    private final AtomicLong batches = new AtomicLong();
    private volatile boolean stopped;
    private AutoCloseable running = () -> {};

    private RunningFeed(MarketId market, Grid grid, ActorSystem<?> system, long closedMillis) {
        this.market = market;
        this.grid = grid;
        this.system = system;
        this.closedMillis = closedMillis;
    }

    static RunningFeed start(Feed feed, MarketId market, Grid grid, ActorSystem<?> system, long closedMillis) {
        RunningFeed port = new RunningFeed(market, grid, system, closedMillis);
        port.running = feed.start(market, port);
        return port;
    }

    void stop() {
        stopped = true;
        try {
            running.close();
        } catch (Exception e) {
            LOG.warn("a feed of {} did not stop cleanly", market, e);
        }
    }

    @Override
    public CompletionStage<Void> send(List<Tick> ticks) {
        CompletableFuture<Void> stored = new CompletableFuture<>();
        attempt(new Grid.Batch(List.copyOf(ticks), run + "/" + batches.incrementAndGet(), "", List.of()), stored);
        return stored;
    }

    private void attempt(Grid.Batch batch, CompletableFuture<Void> stored) {
        if (stopped) {
            stored.cancel(false);
            return;
        }
        grid.append(market, batch).whenComplete((receipt, failure) -> {
            if (failure == null) {
                stored.complete(null);
            } else if (Refusal.behind(failure).isRetryable()) {
                system.scheduler().scheduleOnce(RETRY_PAUSE, () -> attempt(batch, stored), system.executionContext());
            } else {
                stored.completeExceptionally(Refusal.behind(failure));
            }
        });
    }

    @Override
    public long closedMillis() {
        return closedMillis;
    }

    @Override
    public Grid grid() {
        return grid;
    }

    @Override
    public ActorSystem<?> system() {
        return system;
    }
}
