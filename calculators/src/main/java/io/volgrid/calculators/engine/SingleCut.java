package io.volgrid.calculators.engine;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.CompositeTicks;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.derived.PoolTicks;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketTick;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Opening;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Collects ticks into one cut, which need not lie on any interval's grid. Start one from an {@link Engine}, call
 * {@link #accept} for each tick, and then call {@link #close}.
 */
public final class SingleCut {
    private final Markets markets;
    private final @Nullable Long atMillis;
    private long lastMillis = Millis.NEVER;
    private long firstLaterMillis = Long.MAX_VALUE;
    private boolean isClosed;

    /** One index at the cut. */
    public static final class Result {
        private final RunningMarket market;
        private final String id;
        private final IndexValue value;

        private Result(RunningMarket market, String id, IndexValue value) {
            this.market = market;
            this.id = id;
            this.value = value;
        }

        /** {@return the value, which is calculated or unavailable but never republished} */
        public IndexValue value() {
            return value;
        }

        /** {@return the index's market} */
        public MarketId market() {
            return market.id;
        }

        /** {@return the index's definition, with its default parameters written out} */
        public IndexSpec spec() {
            return market.selection().settings().indices().get(market.positionOf(id));
        }

        /** {@return the value broken down by strike} Each call calculates the terms again. */
        public Explanation explain() {
            return new Explanation(value, market.engine.explain(id));
        }

        /** {@return the engine of the index's market at the cut, for reading its chains or its state} */
        public MarketEngine engine() {
            return market.engine;
        }
    }

    SingleCut(Markets markets, @Nullable Long atMillis) {
        this.markets = markets;
        this.atMillis = atMillis;
    }

    /**
     * Takes the next tick.
     *
     * @throws BadInputException if the tick belongs to another asset than its market, which leaves the cut unchanged;
     *     also for invalid settings
     * @throws IllegalStateException after {@link #close}
     */
    public void accept(MarketTick next) {
        requireOpen();
        if (atMillis != null && next.tick().dueMillis() > atMillis) {
            firstLaterMillis = Math.min(firstLaterMillis, next.tick().dueMillis());
            return;
        }
        Tick tick = next.tick().unpinned();
        RunningMarket market = markets.find(next.market());
        markets.requireOwnAsset(next.market(), market, tick);
        lastMillis = Math.max(lastMillis, tick.timeMillis());
        if (market == null) {
            market = markets.startFromInput(next.market(), tick);
        }
        if (market != null) {
            take(market, tick, lastMillis);
        }
    }

    /**
     * Closes the cut, and returns the requested indices: markets in name order, then derived markets.
     *
     * @throws BadInputException if no tick came at or before the cut, or a name given to {@link IndexPlan.Builder#only}
     *     matches nothing
     * @throws IllegalStateException if called twice
     */
    public List<Result> close() {
        requireOpen();
        isClosed = true;
        long cutMillis = atMillis == null ? lastMillis : atMillis;
        if (lastMillis == Millis.NEVER && firstLaterMillis != Long.MAX_VALUE) {
            throw new BadInputException("there is no tick at or before " + Millis.iso(cutMillis) + ": the first is at "
                    + Millis.iso(firstLaterMillis));
        }
        Map<String, IndexValue> values = new HashMap<>();
        markets.all().forEach(market -> close(market, cutMillis, values));
        markets.plan.pools().forEach(pool -> closePool(pool, cutMillis, values));
        for (Composite composite : markets.composites()) {
            if (composite.members().stream().allMatch(member -> values.containsKey(member.id()))) {
                List<Tick> ticks = composite.members().stream()
                        .<Tick>map(member -> CompositeTicks.tickOf(Objects.requireNonNull(values.get(member.id()))))
                        .toList();
                closeDerived(composite.market(), ticks, cutMillis, values);
            }
        }
        markets.requireAllMatched();
        List<Result> results = new ArrayList<>();
        for (RunningMarket market : markets.all()) {
            for (IndexSpec spec : market.selection().settings().indices()) {
                String id = spec.id(market.id);
                List<String> askedAs = market.selection().shown().get(id);
                if (askedAs != null) {
                    IndexValue value = Objects.requireNonNull(values.get(id));
                    results.add(new Result(market, id, value.named(markets.nameOf(market, id, askedAs))));
                }
            }
        }
        return results;
    }

    private void closePool(Pool pool, long cutMillis, Map<String, IndexValue> values) {
        PoolTicks pooled = new PoolTicks(pool);
        List<PoolTicks.Books> books = new ArrayList<>();
        for (MarketId id : pool.members()) {
            RunningMarket member = markets.find(id);
            if (member == null) {
                return;
            }
            books.add(pooled.read(member.engine, cutMillis));
        }
        closeDerived(pool.market(), pooled.takeCut(cutMillis, books), cutMillis, values);
    }

    private void closeDerived(MarketId id, List<Tick> ticks, long cutMillis, Map<String, IndexValue> values) {
        RunningMarket market = markets.derive(id, cutMillis);
        if (market != null) {
            ticks.forEach(tick -> take(market, tick, cutMillis));
            close(market, cutMillis, values);
        }
    }

    /** The cut's time may not be known yet, so the cut is kept open at the latest time so far. */
    private void take(RunningMarket market, Tick tick, long openMillis) {
        // A single cut has no earlier ones to remember or republish.
        if (!(tick instanceof Tick.Clock || Opening.isOnlyForOpening(tick))) {
            market.engine.openAt(openMillis);
            markets.apply(market, tick);
        }
    }

    private static void close(RunningMarket market, long cutMillis, Map<String, IndexValue> values) {
        market.engine.openAt(cutMillis);
        market.engine.closeForAll();
        market.engine.publish().forEach(value -> values.put(value.index(), value));
    }

    private void requireOpen() {
        if (isClosed) {
            throw new IllegalStateException("the cut is closed");
        }
    }
}
