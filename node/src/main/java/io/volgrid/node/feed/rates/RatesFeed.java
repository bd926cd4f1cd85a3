package io.volgrid.node.feed.rates;

import com.typesafe.config.Config;
import io.micrometer.core.instrument.Counter;
import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.feed.FeedSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies SOFR and the Treasury curve into every market. A node fetches each address once for all its markets.
 *
 * <p>Each good fetch confirms the latest row, so a curve stays fresh over a weekend. Nothing is sent while an address
 * fails: the market keeps its last curve, and the method's own rule says when that is too old.
 */
public final class RatesFeed implements Feed {
    private static final Logger LOG = LoggerFactory.getLogger(RatesFeed.class);
    private static final long TURN_MILLIS = 250;

    private final List<RatesSource> sources;
    private final ScheduledThreadPoolExecutor threads;

    public RatesFeed(List<String> addresses, Config root) {
        FeedSettings settings = new FeedSettings("rates", root);
        sources = addresses.stream()
                .map(address -> new RatesSource(address, settings))
                .toList();
        // One more than can be stuck in a fetch.
        threads = new ScheduledThreadPoolExecutor(sources.size() + 1, task -> {
            Thread daemon = new Thread(task, "feed-rates");
            daemon.setDaemon(true);
            return daemon;
        });
        threads.setKeepAliveTime(1, TimeUnit.MINUTES);
        threads.allowCoreThreadTimeOut(true);
    }

    @Override
    public List<MarketId> markets() {
        return List.of();
    }

    /** A composite has no options to discount. */
    @Override
    public boolean serves(MarketId market) {
        return !market.asset().startsWith(Composite.ASSET) && !market.venue().equals(Composite.ASSET);
    }

    @Override
    public AutoCloseable start(MarketId market, FeedPort port) {
        Copier copier = new Copier(market, port);
        Runnable turn = new PeriodicJob(LOG, "copy the rates to " + market, copier::turn);
        ScheduledFuture<?> turns = threads.scheduleWithFixedDelay(turn, 0, TURN_MILLIS, TimeUnit.MILLISECONDS);
        return () -> turns.cancel(false);
    }

    /** A row, and the fetch or the day for which it was sent. */
    private record Sent(Tick.Rates row, long occasion) {}

    private final class Copier {
        private final MarketId market;
        private final FeedPort port;
        private final Counter failures;
        private final Map<RatesSource, Sent> sent = new ConcurrentHashMap<>();
        private CompletableFuture<?> work = CompletableFuture.completedFuture(null);
        private volatile boolean wallClock;
        private volatile boolean isFailing;

        Copier(MarketId market, FeedPort port) {
            this.market = market;
            this.port = port;
            failures = port.grid().meters().counter("volgrid.feed.rates.failures");
        }

        void turn() {
            sources.forEach(source -> source.refreshIfDue(threads, failures::increment));
            if (work.isDone()) {
                work = work.thenCompose(done -> wallClock ? copy(System.currentTimeMillis()) : copyByItsClock())
                        .exceptionally(failure -> {
                            report(Refusal.from(failure));
                            return null;
                        });
            }
        }

        /** A market that is moving is soon back. Any other fault is logged once, since each turn meets it again. */
        private void report(Refusal refusal) {
            if (refusal.isRetryable() || isFailing) {
                LOG.debug("{}: rates not copied yet: {}", market, refusal.getMessage());
            } else {
                isFailing = true;
                LOG.warn("{}: rates cannot be copied", market, refusal);
            }
        }

        /** Where ticks are the clock, a tick with the machine's time would close every cut up to today. */
        private CompletionStage<Void> copyByItsClock() {
            return port.grid().status(market).thenCompose(status -> {
                wallClock = status.clock().equals("wall");
                return copy(wallClock ? System.currentTimeMillis() : status.closedMillis());
            });
        }

        private CompletionStage<Void> copy(long timeMillis) {
            Map<RatesSource, Sent> news = new LinkedHashMap<>();
            for (RatesSource source : sources) {
                RatesSource.Reply reply = source.reply();
                long occasion = wallClock ? reply.fetchedMillis() : Millis.floor(timeMillis, Millis.DAY);
                source.rowAt(reply, timeMillis)
                        .filter(row -> !wallClock || timeMillis - reply.fetchedMillis() <= 2 * Millis.DAY)
                        .map(row -> new Sent(row, occasion))
                        .filter(next -> !next.equals(sent.get(source)))
                        .ifPresent(next -> news.put(source, next));
            }
            List<Tick> ticks = news.values().stream()
                    .<Tick>map(next -> new Tick.Rates(
                            timeMillis, next.row().sofrPercent(), next.row().treasuryPercent()))
                    .toList();
            return ticks.isEmpty()
                    ? CompletableFuture.completedFuture(null)
                    : port.send(ticks).thenRun(() -> {
                        sent.putAll(news);
                        isFailing = false;
                    });
        }
    }
}
