package io.volgrid.node.feed.connector;

import io.micrometer.core.instrument.Counter;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.faults.DaemonThreads;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.metrics.FeedMeters;
import io.volgrid.protocol.stored.ClockKind;
import java.util.List;
import java.util.Locale;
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

/**
 * Feeds one market from a {@link VenueConnection}, and reconnects with backoff when that fails. All state is confined
 * to one thread, which other threads reach through {@link #execute}.
 */
public final class Connector {
    private static final Logger LOG = LoggerFactory.getLogger(Connector.class);
    private static final long POLL_MILLIS = 40;

    private final MarketId market;
    private final FeedPort port;
    private final VenueFeed feed;
    private final Outbox outbox;
    private final ScheduledExecutorService thread;
    private @Nullable VenueConnection connection;
    private @Nullable VenueConnection previous;
    private @Nullable CompletableFuture<MarketStatus> clockRequest;
    private @Nullable Long syncedMillis;
    private boolean clockKnown;
    private boolean loggedBadFrame;
    private long retryMillis = RateLimiter.steadyMillis();
    private long backoffMillis;

    /** The market's counters, published as {@code volgrid.feed.NAME}. */
    public enum Meter {
        RECONNECTS,
        GAPS,
        ERRORS,
        OVERFLOWS
    }

    Connector(VenueFeed feed, MarketId market, FeedPort port) {
        this.feed = feed;
        this.market = market;
        this.port = port;
        backoffMillis = settings().minBackoffMillis();
        outbox = new Outbox(port);
        thread = Executors.newSingleThreadScheduledExecutor(new DaemonThreads("feed-" + market));
    }

    /** Closing the result stops the connector. */
    @SuppressWarnings("FutureReturnValueIgnored") // The job handles its own exceptions, and ends with the thread.
    AutoCloseable start() {
        // Registers the counters, so that they are published as 0 before their first increment.
        List.of(Meter.values()).forEach(this::counter);
        Runnable job = new PeriodicJob(LOG, "run the feed of " + market, () -> runOrDrop(this::poll));
        thread.scheduleWithFixedDelay(job, 0, POLL_MILLIS, TimeUnit.MILLISECONDS);
        return () -> execute(() -> {
            closeConnection();
            thread.shutdownNow();
        });
    }

    public MarketId market() {
        return market;
    }

    public ConnectorSettings settings() {
        return feed.settings();
    }

    public Outbox outbox() {
        return outbox;
    }

    /** The last closed connection, from which a new one can copy state that must survive a reconnect. */
    public @Nullable VenueConnection previous() {
        return previous;
    }

    public Counter counter(Meter meter) {
        String name = "volgrid.feed." + meter.name().toLowerCase(Locale.ROOT);
        return FeedMeters.connector(port.grid().meters(), name, market);
    }

    /** Runs the task on the connector's thread, unless stopped. Disconnects if the task overfills the outbox. */
    public void execute(Runnable task) {
        try {
            thread.execute(() -> runOrDrop(() -> {
                task.run();
                if (connection != null && outbox.size() > settings().bufferTicks()) {
                    counter(Meter.OVERFLOWS).increment();
                    drop("over " + settings().bufferTicks() + " ticks are waiting to be stored");
                }
            }));
        } catch (RejectedExecutionException e) {
            LOG.trace("{}: the feed has stopped", market, e);
        }
    }

    /** Call when the first books have arrived. If the connection then outlasts max-backoff, the backoff is reset. */
    public void markSynced() {
        syncedMillis = RateLimiter.steadyMillis();
    }

    /** Counts a frame that cannot be parsed, and logs the first such frame of each connection. */
    public void skipFrame(Exception cause) {
        counter(Meter.ERRORS).increment();
        if (!loggedBadFrame) {
            loggedBadFrame = true;
            LOG.warn("{}: skipped a frame: {}", market, Spelling.shorten(String.valueOf(cause.getMessage())));
        }
    }

    /** Closes the connection, reports the feed as down and schedules a reconnect. Buffered ticks are kept. */
    public void drop(String cause) {
        if (connection == null) {
            return;
        }
        if (syncedMillis != null
                && RateLimiter.steadyMillis() - syncedMillis > settings().maxBackoffMillis()) {
            backoffMillis = settings().minBackoffMillis();
        }
        closeConnection();
        outbox.addState(Tick.Feed.State.DOWN);
        long delayMillis = backOff();
        counter(Meter.RECONNECTS).increment();
        LOG.warn("{}: the feed is down, next try in {} ms: {}", market, delayMillis, cause);
    }

    private void poll() {
        if (!clockKnown) {
            fetchClock();
            return;
        }
        String refusal = outbox.flush();
        if (refusal != null) {
            counter(Meter.ERRORS).increment();
            LOG.warn("{}: the market refused the feed's ticks: {}", market, refusal);
            drop("the market's books must be rebuilt");
        }
        if (connection != null) {
            connection.poll();
        } else if (RateLimiter.steadyMillis() >= retryMillis
                && outbox.size() == 0
                && feed.connectLimiter().tryAcquire()) {
            syncedMillis = null;
            loggedBadFrame = false;
            connection = feed.connections().apply(this);
            connection.open();
        }
    }

    /** Asks the market which clock it uses, because the clock stored in its log can differ from the node's setting. */
    private void fetchClock() {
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
            long delayMillis = backOff();
            LOG.warn("{}: cannot read which clock the market uses, next try in {} ms", market, delayMillis, e);
        }
    }

    /** Schedules the next attempt, doubles the backoff, and returns the delay with its jitter. */
    private long backOff() {
        long delayMillis = backoffMillis + ThreadLocalRandom.current().nextLong(backoffMillis / 4 + 1);
        retryMillis = RateLimiter.steadyMillis() + delayMillis;
        backoffMillis = Math.min(2 * backoffMillis, settings().maxBackoffMillis());
        return delayMillis;
    }

    private void closeConnection() {
        if (connection != null) {
            previous = connection;
            connection = null;
            previous.close();
        }
    }

    /** Drops the connection on an exception. Otherwise a broken feed could go on showing as live. */
    private void runOrDrop(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException e) {
            LOG.error("{}: the feed failed", market, e);
            drop(e.toString());
        }
    }
}
