package io.volgrid.node.feed.deribit;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.feed.connector.Outbox;
import io.volgrid.node.feed.connector.RateLimiter;
import io.volgrid.protocol.stored.ClockKind;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one market fed, through one connection after another. All its state belongs to one thread. */
final class DeribitConnector implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DeribitConnector.class);
    private static final long TURN_MILLIS = 40;

    final DeribitFeed venue;
    final MarketId market;
    final Outbox outbox;

    /** The largest request that the venue has not refused for its size. It outlives a connection. */
    int requestBytes = 30_000;

    /** Whether the venue has locked the market, as last heard. It outlives a connection. */
    boolean locked;

    private final FeedPort port;
    private final ScheduledExecutorService thread;
    private @Nullable DeribitSession session;
    private @Nullable CompletableFuture<MarketStatus> clockRequest;
    private boolean clockKnown;
    private long retryMillis = RateLimiter.steadyMillis();
    private long backoffMillis;

    DeribitConnector(DeribitFeed venue, MarketId market, FeedPort port) {
        this.venue = venue;
        this.market = market;
        this.port = port;
        backoffMillis = venue.minBackoffMillis;
        thread = Executors.newSingleThreadScheduledExecutor(task -> {
            Thread daemon = new Thread(task, "feed-" + market);
            daemon.setDaemon(true);
            return daemon;
        });
        outbox = new Outbox(port);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Turns catch their own faults, and end with the thread.
    void start() {
        for (String meter : List.of("reconnects", "gaps", "errors", "overflows")) {
            port.grid().meters().counter("volgrid.feed." + meter, "market", market.toString());
        }
        Runnable turn = new PeriodicJob(LOG, "run the feed of " + market, () -> guarded(this::turn));
        thread.scheduleWithFixedDelay(turn, 0, TURN_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        run(() -> {
            if (session != null) {
                session.close();
                session = null;
            }
            thread.shutdownNow();
        });
    }

    /** Runs the task on the connector's thread, unless that has stopped. */
    void run(Runnable task) {
        try {
            thread.execute(() -> guarded(task));
        } catch (RejectedExecutionException e) {
            LOG.trace("{}: the feed has stopped", market, e);
        }
    }

    void count(String meter) {
        port.grid()
                .meters()
                .counter("volgrid.feed." + meter, "market", market.toString())
                .increment();
    }

    /** Ends the connection. The market is told, and the next one opens after a pause that doubles. */
    void drop(String cause) {
        if (session == null) {
            return;
        }
        if (session.syncedForMillis() > venue.maxBackoffMillis) {
            backoffMillis = venue.minBackoffMillis;
        }
        session.close();
        session = null;
        outbox.addState(Tick.Feed.State.DOWN);
        long pauseMillis = backOff();
        count("reconnects");
        LOG.warn("{}: the feed is down, next try in {} ms: {}", market, pauseMillis, cause);
    }

    /** Stops reading the venue while the store takes nothing. What was read is kept. */
    void checkRoom() {
        if (session != null && outbox.size() > venue.bufferTicks) {
            count("overflows");
            drop("over " + venue.bufferTicks + " ticks are waiting to be stored");
        }
    }

    /** Puts off the next try, and returns by how long. */
    private long backOff() {
        long pauseMillis = backoffMillis + ThreadLocalRandom.current().nextLong(backoffMillis / 4 + 1);
        retryMillis = RateLimiter.steadyMillis() + pauseMillis;
        backoffMillis = Math.min(2 * backoffMillis, venue.maxBackoffMillis);
        return pauseMillis;
    }

    /** A market may keep the clock in its log, whichever the node was given, so only the market can say. */
    private void learnClock() {
        if (clockRequest == null && RateLimiter.steadyMillis() >= retryMillis) {
            clockRequest = port.grid().status(market).toCompletableFuture();
        }
        if (clockRequest == null || !clockRequest.isDone()) {
            return;
        }
        try {
            outbox.start(clockRequest.join().clock().equals(ClockKind.WALL.code()));
            clockKnown = true;
        } catch (CompletionException e) {
            clockRequest = null;
            LOG.warn("{}: the market did not say which clock it keeps, next try in {} ms", market, backOff(), e);
        }
    }

    private void turn() {
        if (!clockKnown) {
            learnClock();
            return;
        }
        String refusal = outbox.flush();
        if (refusal != null) {
            count("errors");
            LOG.warn("{}: the market refused the feed's ticks: {}", market, refusal);
            drop("the market's books must be rebuilt");
        }
        if (session != null) {
            session.turn();
        } else if (RateLimiter.steadyMillis() >= retryMillis && outbox.size() == 0 && venue.connects.tryTake()) {
            session = new DeribitSession(this);
            session.open();
        }
    }

    /** A fault must not end the schedule, or the feed would stop for good while it shows as live. */
    private void guarded(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException e) {
            LOG.error("{}: the feed failed", market, e);
            drop(e.toString());
        }
    }
}
