package io.volgrid.node.derived;

import io.micrometer.core.instrument.Counter;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.faults.Backoff;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a {@link CutSource} on a thread of its own, woken whenever a member publishes. A source has moved past the
 * cuts of a batch that is refused, so after a pause a new one starts from the market's last closed cut.
 */
record DerivedFeed(MarketId market, List<MarketId> members, Function<FeedPort, CutSource> sources) implements Feed {
    private static final Logger LOG = LoggerFactory.getLogger(DerivedFeed.class);
    private static final int FULL_BATCH_TICKS = 5_000;
    private static final long IDLE_MILLIS = 500;

    @Override
    public List<MarketId> markets() {
        return List.of(market);
    }

    @Override
    public boolean drivesClock() {
        return true;
    }

    @Override
    public AutoCloseable start(MarketId started, FeedPort port) {
        Run run = new Run(market, members, port, sources.apply(port));
        Thread thread = new Thread(run, "volgrid-derive-" + market);
        thread.setDaemon(true);
        thread.start();
        return run;
    }

    private static final class Run implements Runnable, AutoCloseable {
        private final MarketId market;
        private final List<MarketId> members;
        private final FeedPort port;
        private final Semaphore news = new Semaphore(0);
        private final CountDownLatch stop = new CountDownLatch(1);
        private final Backoff backoff = new Backoff();
        private final FaultLog readFaults;
        private final FaultLog sendFaults;
        private final Counter restarts;
        private CutSource source;
        private boolean needsNewSource;

        Run(MarketId market, List<MarketId> members, FeedPort port, CutSource source) {
            this.market = market;
            this.members = members;
            this.port = port;
            this.source = source;
            readFaults = new FaultLog(LOG, "read the members of " + market);
            sendFaults = new FaultLog(LOG, "store the cuts of " + market);
            restarts = port.grid().meters().counter("volgrid.derived.restarts", "market", market.toString());
        }

        /** The thread is not interrupted: that would break a database connection that it shares. */
        @Override
        public void close() {
            stop.countDown();
            news.release();
        }

        @Override
        public void run() {
            try (AutoCloseable unused = port.grid().subscribe(this::hear)) {
                while (!isStopped()) {
                    try {
                        step();
                    } catch (ExecutionException | RuntimeException e) {
                        pauseAfter(e);
                    }
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (Exception e) {
                LOG.error("{} has stopped", market, e);
            }
        }

        private void step() throws ExecutionException, InterruptedException {
            if (needsNewSource) {
                MarketStatus status =
                        port.grid().status(market).toCompletableFuture().get();
                source = source.restartedAfter(status.closedMillis());
                needsNewSource = false;
                restarts.increment();
            }
            news.drainPermits();
            List<Tick> batch = gather();
            if (!batch.isEmpty()) {
                port.send(batch).toCompletableFuture().get();
                sendFaults.succeeded();
            }
            if (batch.size() < FULL_BATCH_TICKS && !isStopped()) {
                news.tryAcquire(IDLE_MILLIS, TimeUnit.MILLISECONDS);
            }
        }

        private void pauseAfter(Exception failure) throws InterruptedException {
            needsNewSource = true;
            // The port cancels a batch only when this feed is being stopped.
            boolean isCancelled = Refusal.from(failure).getCause() instanceof CancellationException;
            if (!isStopped() && !isCancelled) {
                sendFaults.failed(failure);
            }
            stop.await(backoff.failed().toMillis(), TimeUnit.MILLISECONDS);
        }

        private boolean isStopped() {
            return stop.getCount() == 0;
        }

        private void hear(Series series) {
            if (members.contains(series.market()) && news.availablePermits() == 0) {
                news.release();
            }
        }

        private List<Tick> gather() {
            List<Tick> batch = new ArrayList<>();
            try {
                boolean hasMore = true;
                while (hasMore && batch.size() < FULL_BATCH_TICKS && !isStopped()) {
                    hasMore = batch.addAll(source.nextCut());
                }
                readFaults.succeeded();
            } catch (RuntimeException e) {
                if (!isStopped()) {
                    readFaults.failed(e);
                }
                source.afterFault();
            }
            return batch;
        }
    }
}
