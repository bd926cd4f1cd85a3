package io.volgrid.ops.demo;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Refusal;
import io.volgrid.node.feed.Feed;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Feeds simulated markets: first a day of history as fast as they take it, then the present in real time. */
final class DemoFeed implements Feed {
    static final long HISTORY_INTERVAL_MILLIS = 5 * Millis.MINUTE;

    private static final Logger LOG = LoggerFactory.getLogger(DemoFeed.class);
    private static final long BRIDGE_INTERVAL_MILLIS = 10 * Millis.SECOND;
    private static final long SEED = 1;
    private static final int OPTIONS = 480;
    private static final int BATCH_TICKS = 4_000;
    private static final int RECENT_CUTS = 1_000;

    /** History requotes only the expiries that a 30-day index can use. */
    private static final long HISTORY_HORIZON_MILLIS = 66 * Millis.DAY;

    private final List<MarketId> markets;
    private final Function<MarketId, MarketSettings> liveSettings;
    private final long startMillis;
    private final long bridgeMillis;
    private final long liveMillis;
    private final Map<MarketId, NavigableMap<Long, Double>> truths = new ConcurrentHashMap<>();

    DemoFeed(
            List<MarketId> markets,
            Function<MarketId, MarketSettings> liveSettings,
            long nowMillis,
            long historyMillis) {
        this.markets = markets;
        this.liveSettings = liveSettings;
        // An interval changes only at a cut of the old one. A middle interval leads from the last such cut to now.
        liveMillis = Millis.floor(nowMillis, BRIDGE_INTERVAL_MILLIS);
        bridgeMillis = Millis.floor(nowMillis, HISTORY_INTERVAL_MILLIS);
        startMillis = Millis.floor(bridgeMillis - historyMillis, HISTORY_INTERVAL_MILLIS);
    }

    /** From here on there is a cut every second. */
    long liveMillis() {
        return liveMillis;
    }

    /** The market's true 30-day volatility at a recent cut; null for any other. */
    @Nullable
    Double trueVolatility(MarketId market, long cutMillis) {
        return truths.getOrDefault(market, Collections.emptyNavigableMap()).get(cutMillis);
    }

    /** The settings that a market starts with. */
    MarketSettings firstSettings(MarketId market) {
        return markets.contains(market) ? settings(market, intervalAfter(startMillis)) : liveSettings.apply(market);
    }

    @Override
    public List<MarketId> markets() {
        return markets;
    }

    @Override
    public boolean drivesClock() {
        return true;
    }

    @Override
    public AutoCloseable start(MarketId market, FeedPort port) {
        Thread thread = new Thread(() -> feedUntilStopped(market, port), "simulate-" + market);
        thread.setDaemon(true);
        thread.start();
        return thread::interrupt;
    }

    private void feedUntilStopped(MarketId market, FeedPort port) {
        try {
            feed(market, port);
        } catch (InterruptedException | CancellationException e) {
            LOG.debug("{}: the simulator has stopped", market);
        } catch (ExecutionException e) {
            if (!(e.getCause() instanceof CancellationException)) {
                LOG.error(
                        "{}: the simulator has stopped: {}",
                        market,
                        Refusal.from(e).getMessage());
            }
        } catch (RuntimeException e) {
            LOG.error("{}: the simulator has failed", market, e);
        }
    }

    /** A restarted market is led through the same moves again, and is sent only those that it lacks. */
    private void feed(MarketId market, FeedPort port) throws InterruptedException, ExecutionException {
        Simulator simulator =
                new Simulator(SimSpec.of(market, SEED, startMillis).withOptions(OPTIONS));
        NavigableMap<Long, Double> recent = new ConcurrentSkipListMap<>();
        truths.put(market, recent);
        long storedMillis = port.closedMillis();
        List<Tick> batch = new ArrayList<>();
        for (long cutMillis = startMillis; ; cutMillis += intervalAfter(cutMillis)) {
            Thread.sleep(Math.max(0, cutMillis - System.currentTimeMillis()));
            long horizonMillis = cutMillis == liveMillis ? Long.MAX_VALUE : HISTORY_HORIZON_MILLIS;
            batch.addAll(cutMillis > liveMillis ? simulator.step() : simulator.jumpTo(cutMillis, horizonMillis));
            if (cutMillis == bridgeMillis || cutMillis == liveMillis) {
                batch.add(new Tick.Settings(cutMillis, settings(market, intervalAfter(cutMillis))));
            }
            recent.put(cutMillis, simulator.trueVolatility(30 * Millis.DAY));
            recent.headMap(cutMillis - RECENT_CUTS * intervalAfter(cutMillis - Millis.MINUTE))
                    .clear();
            if (cutMillis <= storedMillis) {
                batch.clear();
            } else if (batch.size() >= BATCH_TICKS
                    || cutMillis + intervalAfter(cutMillis) > System.currentTimeMillis()) {
                batch.add(new Tick.Clock(cutMillis));
                port.send(List.copyOf(batch)).toCompletableFuture().get();
                batch.clear();
            }
        }
    }

    private long intervalAfter(long cutMillis) {
        if (cutMillis < bridgeMillis) {
            return HISTORY_INTERVAL_MILLIS;
        }
        return cutMillis < liveMillis ? BRIDGE_INTERVAL_MILLIS : Millis.SECOND;
    }

    private MarketSettings settings(MarketId market, long intervalMillis) {
        MarketSettings live = liveSettings.apply(market);
        return new MarketSettings(
                live.indices().stream()
                        .map(index -> index.every(intervalMillis))
                        .toList(),
                live.parameters());
    }
}
