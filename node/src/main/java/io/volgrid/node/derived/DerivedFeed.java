package io.volgrid.node.derived;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.api.Series;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a {@link CutSource} on a thread of its own, woken whenever a member publishes. */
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
        private final CutSource source;
        private final Semaphore news = new Semaphore(0);
        private volatile boolean isStopped;
        private boolean isFailing;

        Run(MarketId market, List<MarketId> members, FeedPort port, CutSource source) {
            this.market = market;
            this.members = members;
            this.port = port;
            this.source = source;
        }

        /** The thread is not interrupted: that would break a database connection that it shares. */
        @Override
        public void close() {
            isStopped = true;
            news.release();
        }

        @Override
        public void run() {
            try (AutoCloseable unused = port.grid().subscribe(this::hear)) {
                while (!isStopped) {
                    news.drainPermits();
                    List<Tick> batch = gather();
                    if (!batch.isEmpty()) {
                        port.send(batch).toCompletableFuture().get();
                    }
                    if (batch.size() < FULL_BATCH_TICKS && !isStopped) {
                        news.tryAcquire(IDLE_MILLIS, TimeUnit.MILLISECONDS);
                    }
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            } catch (Exception e) {
                boolean isCancelled =
                        e instanceof CancellationException || e.getCause() instanceof CancellationException;
                if (!isStopped && !isCancelled) {
                    LOG.error("{} has stopped: {}", market, Refusal.behind(e).getMessage());
                }
            }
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
                while (hasMore && batch.size() < FULL_BATCH_TICKS && !isStopped) {
                    hasMore = batch.addAll(source.nextCut());
                }
                isFailing = false;
            } catch (RuntimeException e) {
                if (!isFailing && !isStopped) {
                    LOG.warn(
                            "{} cannot read its members, and keeps trying: {}",
                            market,
                            Refusal.behind(e).getMessage());
                }
                isFailing = true;
                source.afterFault();
            }
            return batch;
        }
    }
}
