package io.volgrid.node.market;

import akka.actor.typed.ActorSystem;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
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
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A market's running feed, and the port through which it sends ticks. Retries each batch under one key. */
final class RunningFeed implements FeedPort {
    private static final Logger LOG = LoggerFactory.getLogger(RunningFeed.class);
    private static final Duration RETRY_PAUSE = Duration.ofMillis(250);
    private static final int ATTEMPTS_BEFORE_WARNING = 8;

    private final MarketId market;
    private final Grid grid;
    private final ActorSystem<?> system;
    private final long closedMillis;
    private final Runnable restartMarket;
    private final String keyPrefix = UUID.randomUUID().toString();
    private final AtomicLong batches = new AtomicLong();
    private volatile boolean stopped;
    private volatile boolean failing;

    /** Whether the last state that this feed stored is "live". */
    private volatile boolean storedLive;

    private volatile long storedThroughMillis = Millis.NEVER;
    private volatile boolean overloaded;

    private AutoCloseable running = () -> {};

    /** {@code restartMarket} may be called on any thread. A restarted market logs its feed as down. */
    RunningFeed(MarketId market, Grid grid, ActorSystem<?> system, long closedMillis, Runnable restartMarket) {
        this.market = market;
        this.grid = grid;
        this.system = system;
        this.closedMillis = closedMillis;
        this.restartMarket = restartMarket;
    }

    RunningFeed start(Feed feed) {
        running = feed.start(market, this);
        return this;
    }

    /** Whether the feed buffers its ticks, and has stored all that it received before the time. */
    boolean hasStoredThrough(long timeMillis) {
        return storedThroughMillis >= timeMillis;
    }

    /** The time after which the feed may hold ticks that cuts should wait for; {@link Long#MAX_VALUE} for none. */
    long waitingSinceMillis() {
        // Never hold back the cuts of an overloaded market: it may accept no tick until a cut closes.
        return storedThroughMillis == Millis.NEVER || overloaded ? Long.MAX_VALUE : storedThroughMillis;
    }

    @Override
    public void storedThrough(long timeMillis) {
        storedThroughMillis = timeMillis;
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
        attempt(
                new Grid.Batch(List.copyOf(ticks), keyPrefix + "/" + batches.incrementAndGet(), "", List.of()),
                1,
                stored);
        return stored;
    }

    /** Every path must complete {@code stored} or retry, because the feed waits for it before sending more. */
    private void attempt(Grid.Batch batch, int number, CompletableFuture<Void> stored) {
        if (stopped) {
            stored.cancel(false);
            return;
        }
        // Call append inside a stage, so that a thrown exception is handled like a failed future.
        CompletableFuture.completedStage(batch)
                .thenCompose(sent -> grid.append(market, sent))
                .handle((receipt, failure) -> {
                    if (failure == null) {
                        onStored(batch, stored);
                    } else {
                        retryOrThrow(Refusal.from(failure), batch, number, stored);
                    }
                    return null;
                })
                .exceptionally(failure -> {
                    onRefused(Refusal.from(failure), batch, stored);
                    return null;
                });
    }

    private void onStored(Grid.Batch batch, CompletableFuture<Void> stored) {
        failing = false;
        overloaded = false;
        statesIn(batch).forEach(state -> storedLive = state == Tick.Feed.State.LIVE);
        stored.complete(null);
    }

    private void retryOrThrow(Refusal refusal, Grid.Batch batch, int number, CompletableFuture<Void> stored) {
        if (!refusal.isRetryable()) {
            throw refusal;
        }
        overloaded = refusal.kind() == Refusal.Kind.OVERLOADED;
        if (number == ATTEMPTS_BEFORE_WARNING) {
            LOG.warn("{}: a feed's ticks are not stored yet, and it keeps trying: {}", market, refusal.getMessage());
        }
        system.scheduler()
                .scheduleOnce(RETRY_PAUSE, () -> attempt(batch, number + 1, stored), system.executionContext());
    }

    private void onRefused(Refusal refusal, Grid.Batch batch, CompletableFuture<Void> stored) {
        if (stopped) {
            stored.cancel(false);
            return;
        }
        if (refusal.kind() == Refusal.Kind.INTERNAL && !failing) {
            failing = true;
            LOG.error("{}: storing a feed's ticks failed", market, refusal.getCause());
        }
        if (storedLive && statesIn(batch).anyMatch(state -> state != Tick.Feed.State.LIVE)) {
            storedLive = false;
            LOG.warn("{} restarts, because its feed cannot log that it is down: {}", market, refusal.getMessage());
            restartMarket.run();
        }
        stored.completeExceptionally(refusal);
    }

    private static Stream<Tick.Feed.State> statesIn(Grid.Batch batch) {
        return batch.ticks().stream().filter(Tick.Feed.class::isInstance).map(tick -> ((Tick.Feed) tick).state());
    }

    @Override
    public long closedMillis() {
        return closedMillis;
    }

    @Override
    public Grid grid() {
        return grid;
    }
}
