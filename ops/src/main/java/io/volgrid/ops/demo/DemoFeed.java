package io.volgrid.ops.demo;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.feed.FeedPort;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.ops.sim.SimulatorDriver;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Feeds simulated markets: first the history, as fast as they accept it, then the present in real time. */
final class DemoFeed extends SimulatorDriver {
    private static final long HISTORY_INTERVAL_MILLIS = 5 * Millis.MINUTE;
    private static final long BRIDGE_INTERVAL_MILLIS = 10 * Millis.SECOND;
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
    private final Map<MarketId, NavigableMap<Long, Double>> trueVolatilities = new ConcurrentHashMap<>();

    DemoFeed(
            List<MarketId> markets,
            Function<MarketId, MarketSettings> liveSettings,
            long nowMillis,
            long historyMillis) {
        this.markets = markets;
        this.liveSettings = liveSettings;
        // An interval can change only at one of its cuts, so a shorter one bridges the history's last cut and now.
        liveMillis = Millis.floor(nowMillis, BRIDGE_INTERVAL_MILLIS);
        bridgeMillis = Millis.floor(nowMillis, HISTORY_INTERVAL_MILLIS);
        startMillis = Millis.floor(bridgeMillis - historyMillis, HISTORY_INTERVAL_MILLIS);
    }

    /** The time from which there is a cut every second. */
    long liveMillis() {
        return liveMillis;
    }

    /** The market's true 30-day volatility at a recent cut; null for any other time. */
    @Nullable
    Double trueVolatility(MarketId market, long cutMillis) {
        return trueVolatilities
                .getOrDefault(market, Collections.emptyNavigableMap())
                .get(cutMillis);
    }

    /** The settings that a market starts with. */
    MarketSettings initialSettings(MarketId market) {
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

    /** After a market restarts, the simulation runs again from the start, and only the missing cuts are sent. */
    @Override
    protected void feed(MarketId market, FeedPort port) throws InterruptedException {
        Simulator simulator =
                new Simulator(SimSpec.of(market, SEED, startMillis).withOptions(OPTIONS));
        NavigableMap<Long, Double> recent = new ConcurrentSkipListMap<>();
        trueVolatilities.put(market, recent);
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
                send(port, List.copyOf(batch));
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
