package io.volgrid.calculators.engine;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.CompositeTicks;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Cuts;
import io.volgrid.calculators.state.Opening;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A series of values from a stream of ticks. Start one from an {@link Engine}, call {@link #accept} for each tick, and
 * then call {@link #finish}.
 *
 * <p>Each market has its own clock, as on a server: it starts at its first tick, and only its own ticks close its cuts.
 * There is one value per index and cut, in time order unless one market runs 10,000 values ahead of another.
 */
public final class Replay {
    private final Markets markets;
    private final ValueOrder order;
    private final List<PoolQueue> pools = new ArrayList<>();
    private final Map<MarketId, CompositeTicks> composites = new TreeMap<>();

    /** For members of a pool, the last cut that was closed early because another member had run far ahead. */
    private final Map<MarketId, Long> forcedThroughMillis = new HashMap<>();

    private List<RunningMarket> running = List.of();
    private long lastMillis = Millis.NEVER;
    private boolean hasNewValues;
    private boolean isFinished;
    private CutListener listener = (market, engine, values) -> {};

    /** Receives each cut that has values to output, while the market's engine is still at that cut. */
    public interface CutListener {
        /** Called for a cut or a run of cuts. The values have a server's ids. Read the engine, but do not change it. */
        void closed(MarketId market, MarketEngine engine, List<IndexValue> values);
    }

    Replay(Markets markets, Consumer<IndexValue> out, boolean looksAhead) {
        this.markets = markets;
        order = new ValueOrder(markets, out, looksAhead);
        markets.plan.pools().forEach(pool -> pools.add(new PoolQueue(pool)));
    }

    /** Sets the listener for later cuts, which can read a market's spot or chains. */
    public void onCut(CutListener cutListener) {
        listener = cutListener;
    }

    /**
     * Takes the next tick, and outputs the values that are ready.
     *
     * @throws BadInputException if the tick belongs to another asset than its market, which leaves the replay
     *     unchanged; also for invalid settings, a tick of a derived market, a {@link Tick.Memory} or
     *     {@link Tick.LastValue} after the first cut, or a tick far behind the rest of its pool
     * @throws IllegalStateException after {@link #finish}
     */
    public void accept(MarketTick next) {
        requireUnfinished();
        Tick tick = next.tick();
        RunningMarket market = markets.find(next.market());
        markets.requireOwnAsset(next.market(), market, tick);
        if (Opening.isOnlyForOpening(tick)) {
            Opening.check(next.market(), tick, market == null || market.countsTowardFirstCut(tick));
        }
        lastMillis = Math.max(lastMillis, tick.timeMillis());
        if (market == null) {
            market = startMarket(next.market(), tick);
            if (market == null) {
                return;
            }
        }
        requireInTime(market, tick);
        advance(market, tick);
        if (hasNewValues) {
            hasNewValues = false;
            long firstOpenMillis = Long.MAX_VALUE;
            for (RunningMarket each : running) {
                firstOpenMillis = Math.min(firstOpenMillis, each.engine.market().openMillis());
            }
            order.releaseBefore(firstOpenMillis);
        }
    }

    /**
     * Closes every market's cuts up to the latest time of any tick, and outputs the remaining values.
     *
     * @throws BadInputException if there was no tick, or a name given to {@link IndexPlan.Builder#only} matches nothing
     * @throws IllegalStateException if called twice
     */
    public void finish() {
        requireUnfinished();
        isFinished = true;
        for (RunningMarket market : running) {
            if (!market.isDerived) {
                closeThrough(market, lastMillis);
            }
        }
        markets.requireAllMatched();
        order.releaseAll();
    }

    private @Nullable RunningMarket startMarket(MarketId id, Tick first) {
        RunningMarket market = markets.startFromInput(id, first);
        if (market != null) {
            running = markets.all();
            requireMemberIntervalsFit(market);
            for (Composite composite : markets.composites()) {
                composites.computeIfAbsent(composite.market(), unused -> new CompositeTicks(composite, Millis.NEVER));
            }
        }
        return market;
    }

    private void requireMemberIntervalsFit(RunningMarket market) {
        for (Composite composite : markets.composites()) {
            for (IndexSpec spec : market.selection().settings().indices()) {
                String id = spec.id(market.id);
                if (composite.intervalMillis() % spec.intervalMillis() != 0
                        && composite.members().stream()
                                .anyMatch(member -> member.id().equals(id))) {
                    throw new BadInputException("the input's settings give " + id + " a cut every "
                            + Durations.format(spec.intervalMillis()) + ", so " + composite.id()
                            + " needs that interval or a multiple of it");
                }
            }
        }
    }

    private void requireInTime(RunningMarket market, Tick tick) {
        if (market.isDerived) {
            throw new BadInputException(
                    "the input has ticks of " + market.id
                            + ", which is also being derived from its members: give the ticks of that market or of its members, not both");
        }
        if (!forcedThroughMillis.isEmpty()
                && tick.dueMillis() <= forcedThroughMillis.getOrDefault(market.id, Millis.NEVER)) {
            throw new BadInputException(
                    "the tick of " + market.id + " at " + Millis.iso(tick.timeMillis())
                            + " comes long after later ticks of another member of its pool: give each market a file of its own");
        }
    }

    private void advance(RunningMarket market, Tick tick) {
        closeThrough(market, Cuts.closedThroughMillis(tick));
        if (!(tick instanceof Tick.Clock)) {
            markets.apply(market, tick);
        }
    }

    /** Closes a market's cuts, pausing at each cut at which a pool reads its books. */
    private void closeThrough(RunningMarket market, long throughMillis) {
        while (!pools.isEmpty()) {
            PoolQueue next = Collections.min(pools, Comparator.comparingLong(pool -> pool.nextReadMillis(market)));
            long readMillis = next.nextReadMillis(market);
            if (readMillis > throughMillis) {
                break;
            }
            publishThrough(market, readMillis);
            next.read(market);
            feedPool(next);
        }
        publishThrough(market, throughMillis);
    }

    private void publishThrough(RunningMarket market, long throughMillis) {
        while (market.engine.closeNext(throughMillis) != null) {
            hasNewValues = true;
            List<IndexValue> shown = new ArrayList<>();
            for (IndexValue value : market.engine.publish()) {
                if (market.shows(value.index())) {
                    shown.add(value);
                    order.add(market, value);
                }
                composites.values().forEach(composite -> composite.offer(value));
            }
            if (!shown.isEmpty()) {
                listener.closed(market.id, market.engine, shown);
            }
            composites.forEach(this::feedComposite);
        }
    }

    private void feedComposite(MarketId id, CompositeTicks composite) {
        while (composite.nextCutMillis() != Millis.NEVER && composite.late().isEmpty()) {
            feedDerived(id, composite.takeCut());
        }
    }

    private void feedPool(PoolQueue queue) {
        for (List<Tick> ticks = queue.takeCut(); !ticks.isEmpty(); ticks = queue.takeCut()) {
            feedDerived(queue.pool.market(), ticks);
        }
        long overdueMillis = queue.overdueMillis();
        if (overdueMillis == Millis.NEVER) {
            return;
        }
        // The input is merged by time, so a member this far behind has no more ticks for the cut.
        for (MarketId id : queue.pool.members()) {
            RunningMarket member = markets.find(id);
            if (member == null || queue.nextReadMillis(member) <= overdueMillis) {
                forcedThroughMillis.merge(id, overdueMillis, Math::max);
                if (member != null) {
                    closeThrough(member, overdueMillis);
                }
            }
        }
        queue.dropThrough(overdueMillis);
    }

    private void feedDerived(MarketId id, List<Tick> ticks) {
        if (markets.isInInput(id)) {
            return;
        }
        RunningMarket market = markets.find(id);
        if (market == null) {
            market = markets.derive(id, ticks.get(0).timeMillis());
            running = markets.all();
        }
        if (market != null) {
            for (Tick tick : ticks) {
                advance(market, tick);
            }
        }
    }

    private void requireUnfinished() {
        if (isFinished) {
            throw new IllegalStateException("the replay has finished");
        }
    }
}
