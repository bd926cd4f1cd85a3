package io.volgrid.node.market;

import akka.actor.typed.ActorSystem;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.node.feed.Feed;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The feeds that run for one market. The entity starts and stops them, and the log asks how far they are. A feed that
 * buffers its ticks keeps running when the log restarts, so that a failed write loses nothing.
 */
final class MarketFeeds {
    /** How far a cut may close ahead of a feed's stored ticks. In normal running a feed lags less than this. */
    private static final long MAX_LEAD_MILLIS = 500;

    private final MarketId market;
    private final MarketServices services;

    /** By position in the node's list of feeds. */
    private final Map<Integer, RunningFeed> running = new ConcurrentHashMap<>();

    MarketFeeds(MarketId market, MarketServices services) {
        this.market = market;
        this.services = services;
    }

    /** Starts those of the market's feeds that are not running. */
    void start(ActorSystem<?> system, long closedMillis, Runnable restartMarket) {
        for (int i = 0; i < services.feeds().size(); i++) {
            Feed feed = services.feeds().get(i);
            if (feed.serves(market) && !running.containsKey(i)) {
                running.put(
                        i, new RunningFeed(market, services.grid(), system, closedMillis, restartMarket).start(feed));
            }
        }
    }

    /** Whether a feed that reports its state is not running. Its books are then stale, and must be logged as down. */
    boolean isInterrupted() {
        return IntStream.range(0, services.feeds().size())
                .anyMatch(i -> services.feeds().get(i).serves(market)
                        && services.feeds().get(i).reportsState()
                        && !running.containsKey(i));
    }

    /** The latest time through which the wall clock may close cuts, so that ticks that waited reach their own cuts. */
    long closeLimitMillis() {
        long waitingMillis = running.values().stream()
                .mapToLong(RunningFeed::waitingSinceMillis)
                .min()
                .orElse(Long.MAX_VALUE);
        return waitingMillis == Long.MAX_VALUE ? waitingMillis : waitingMillis + MAX_LEAD_MILLIS;
    }

    /** Stops each feed that has no buffer, or whose buffered ticks may be too old to be accepted. */
    void stopUnlessBuffering() {
        long oldestMillis = System.currentTimeMillis() - services.policy().oldestTickMillis() / 2;
        stopIf(feed -> !feed.hasStoredThrough(oldestMillis));
    }

    void stop() {
        stopIf(feed -> true);
    }

    private void stopIf(Predicate<RunningFeed> condition) {
        running.forEach((position, feed) -> {
            if (condition.test(feed)) {
                running.remove(position);
                feed.stop();
            }
        });
    }
}
