package io.volgrid.node.derived;

import io.micrometer.core.instrument.Counter;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.faults.Backoff;
import io.volgrid.node.faults.DaemonThreads;
import io.volgrid.node.faults.FaultLog;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.metrics.PipelineMeters;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a {@link CutSource} on its own thread, which wakes whenever a member publishes. If a batch is refused, the
 * source is already past its cuts, so after a backoff a new source starts from the market's last closed cut.
 *
 * @param sources creates a source that continues after the given closed cut
 */
record DerivedFeed(MarketId market, List<MarketId> members, BiFunction<Grid, Long, CutSource> sources) implements Feed {
    private static final Logger LOG = LoggerFactory.getLogger(DerivedFeed.class);
    private static final int FULL_BATCH_TICKS = 5_000;
    private static final long IDLE_MILLIS = 500;

    /** Produces the market's ticks, one cut at a time. Calls block, and may be retried after an exception. */
    interface CutSource {
        /** The next cut's ticks, ending with its clock tick, or none while waiting for a member. */
        List<Tick> nextCut();

        /** Restarts the wait for late members after a failed read, since the delay may not have been theirs. */
        void restartWait();
    }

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
        Worker worker = new Worker(port);
        DaemonThreads.start("derive-" + market, worker);
        return worker;
    }

    private final class Worker implements Runnable, AutoCloseable {
        private final FeedPort port;
        private final Semaphore wakeUps = new Semaphore(0);
        private final CountDownLatch stop = new CountDownLatch(1);
        private final Backoff backoff = new Backoff();
        private final FaultLog readFaults = new FaultLog(LOG, "read the members of " + market);
        private final FaultLog sendFaults = new FaultLog(LOG, "store the cuts of " + market);
        private final Counter restarts;
        private CutSource source;
        private boolean needsNewSource;

        Worker(FeedPort port) {
            this.port = port;
            source = sources.apply(port.grid(), port.closedMillis());
            restarts = PipelineMeters.derivedRestarts(port.grid().meters(), market);
        }

        /** Does not interrupt the thread, because that would break a shared database connection. */
        @Override
        public void close() {
            stop.countDown();
            wakeUps.release();
        }

        @Override
        public void run() {
            try (AutoCloseable unused = port.grid().subscribe(this::onPublished)) {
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
                source = sources.apply(port.grid(), status.closedMillis());
                needsNewSource = false;
                restarts.increment();
            }
            wakeUps.drainPermits();
            List<Tick> batch = readBatch();
            if (!batch.isEmpty()) {
                port.send(batch).toCompletableFuture().get();
                sendFaults.succeeded();
            }
            if (batch.size() < FULL_BATCH_TICKS && !isStopped()) {
                wakeUps.tryAcquire(IDLE_MILLIS, TimeUnit.MILLISECONDS);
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

        private void onPublished(Series series) {
            if (members.contains(series.market()) && wakeUps.availablePermits() == 0) {
                wakeUps.release();
            }
        }

        private List<Tick> readBatch() {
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
                source.restartWait();
            }
            return batch;
        }
    }
}
