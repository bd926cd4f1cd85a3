package io.volgrid.node.feed.rates;

import io.micrometer.core.instrument.Counter;
import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.faults.DaemonThreads;
import io.volgrid.node.faults.PeriodicJob;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.node.feed.FeedSettings;
import io.volgrid.node.feed.FeedType;
import io.volgrid.node.metrics.FeedMeters;
import io.volgrid.protocol.stored.ClockKind;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies SOFR and the Treasury curve into every market. A node fetches each address once for all its markets.
 *
 * <p>Each successful fetch sends the latest row again, so a curve stays fresh over a weekend. Nothing is sent while an
 * address fails: the market keeps its last curve, and each method decides when that is too old.
 */
public final class RatesFeed implements Feed {
    public static final FeedType TYPE = new FeedType("rates", "every = 6h, retry = 5m, max-age = 7d", RatesFeed::new);

    private static final String DEFAULT_ADDRESSES = "https://markets.newyorkfed.org/api/rates/secured/sofr/last/10.json"
            + ",https://home.treasury.gov/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv"
            + "/{year}/all?type=daily_treasury_yield_curve&field_tdr_date_value={year}&page&_format=csv";
    private static final Logger LOG = LoggerFactory.getLogger(RatesFeed.class);
    private static final long POLL_MILLIS = 250;

    private final List<RatesSource> sources;
    private final ScheduledThreadPoolExecutor threads;

    private RatesFeed(FeedSettings settings) {
        sources = Stream.of(settings.addressOr(DEFAULT_ADDRESSES).split(",(?=\\s*https?:)", -1))
                .map(address -> new RatesSource(address, settings))
                .toList();
        // A thread per source, plus one for the timer.
        threads = new ScheduledThreadPoolExecutor(sources.size() + 1, new DaemonThreads("feed-rates"));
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
        return !Dvix.isComposite(market);
    }

    @Override
    public AutoCloseable start(MarketId market, FeedPort port) {
        Copier copier = new Copier(market, port);
        Runnable job = new PeriodicJob(LOG, "copy the rates to " + market, copier::poll);
        ScheduledFuture<?> polls = threads.scheduleWithFixedDelay(job, 0, POLL_MILLIS, TimeUnit.MILLISECONDS);
        return () -> polls.cancel(false);
    }

    /** A sent row. It is sent again after each fetch on the wall clock, and each day on the ticks clock. */
    private record Sent(Tick.Rates row, long periodMillis) {}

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
            failures = FeedMeters.ratesFailures(port.grid().meters());
        }

        void poll() {
            sources.forEach(source -> source.refreshIfDue(threads, failures::increment));
            if (work.isDone()) {
                work = work.thenCompose(done -> wallClock ? copy(System.currentTimeMillis()) : copyAtMarketTime())
                        .exceptionally(failure -> {
                            logFailure(Refusal.from(failure));
                            return null;
                        });
            }
        }

        /** Retryable failures, such as a moving market, are brief. Others warn once, since each poll repeats them. */
        private void logFailure(Refusal refusal) {
            if (refusal.isRetryable() || isFailing) {
                LOG.debug("{}: rates not copied yet: {}", market, refusal.getMessage());
            } else {
                isFailing = true;
                LOG.warn("{}: rates cannot be copied", market, refusal);
            }
        }

        /** On the ticks clock, a tick with the system time would close every cut up to today. */
        private CompletionStage<Void> copyAtMarketTime() {
            return port.grid().status(market).thenCompose(status -> {
                wallClock = status.clock().equals(ClockKind.WALL.code());
                return copy(wallClock ? System.currentTimeMillis() : status.closedMillis());
            });
        }

        private CompletionStage<Void> copy(long timeMillis) {
            Map<RatesSource, Sent> unsent = new LinkedHashMap<>();
            for (RatesSource source : sources) {
                RatesSource.Reply reply = source.reply();
                long periodMillis = wallClock ? reply.fetchedMillis() : Millis.floor(timeMillis, Millis.DAY);
                source.rowAt(reply, timeMillis)
                        .filter(row -> !wallClock || timeMillis - reply.fetchedMillis() <= 2 * Millis.DAY)
                        .map(row -> new Sent(row, periodMillis))
                        .filter(next -> !next.equals(sent.get(source)))
                        .ifPresent(next -> unsent.put(source, next));
            }
            List<Tick> ticks = unsent.values().stream()
                    .<Tick>map(next -> new Tick.Rates(
                            timeMillis, next.row().sofrPercent(), next.row().treasuryPercent()))
                    .toList();
            return ticks.isEmpty()
                    ? CompletableFuture.completedFuture(null)
                    : port.send(ticks).thenRun(() -> {
                        sent.putAll(unsent);
                        isFailing = false;
                    });
        }
    }
}
