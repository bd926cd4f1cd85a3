package io.volgrid.calculators.engine;

import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Explanation;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.calculators.state.CutPlan;
import io.volgrid.calculators.state.Cuts;
import io.volgrid.calculators.state.ExpiryState;
import io.volgrid.calculators.state.IndexCut;
import io.volgrid.calculators.state.IndexState;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.calculators.state.MarketState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Calculates one market's values from its ticks. It assumes that they are valid, as a stored log's are, whereas an
 * {@link Engine} checks them.
 *
 * <p>For a series of values, call only {@link #advance}. To read a stored log, stop at a cut or see the chains, call
 * {@link #accept} for each tick, then {@link #closeNext} and {@link #publish} for each cut. Call {@link #explain},
 * {@link #chains} and {@link #checkpoint} after closing a cut and before the next tick.
 */
public final class MarketEngine {
    private final MarketState market;
    private final Map<String, InstrumentState> instruments = new HashMap<>();
    private final Map<Long, ExpiryState> expiries = new HashMap<>();
    private final Map<String, IndexState> indices = new HashMap<>();
    private final Map<Long, ExpiryState.Terms> terms = new HashMap<>();
    private @Nullable CutPlan lastPlan;
    private ObjLongConsumer<Tick> onCounted = (tick, cutMillis) -> {};
    private FailureListener onFailure = FailureListener.PRINT;

    /**
     * Starts a market whose first cut is the first at or after {@code startMillis}.
     *
     * @throws BadInputException for an unknown method, revision or parameter, a bad value, or an index id used twice
     */
    public MarketEngine(MarketId id, MarketSettings settings, long startMillis) {
        this(id, Checkpoint.before(new Tick.Settings(startMillis, settings)));
    }

    /** Resumes a market from a checkpoint, which holds no published values: see {@link #resumeAfter}. */
    public MarketEngine(MarketId id, Checkpoint from) {
        market = new MarketState(
                id,
                from.market(),
                new MarketState.Router() {
                    @Override
                    public void route(Instrument instrument, Tick.OnInstrument tick) {
                        instrument(instrument.name()).apply(instrument.kind(), tick);
                    }

                    @Override
                    public void restore(Tick.Memory memory) {
                        expiry(memory.expiryMillis()).restore(memory);
                    }

                    @Override
                    public void counted(Tick tick, long cutMillis) {
                        onCounted.accept(tick, cutMillis);
                    }
                },
                this::failed);
        from.instruments().forEach((name, snapshot) -> instruments.put(name, new InstrumentState(snapshot)));
        from.memories().forEach((expiry, memories) -> expiries.put(expiry, new ExpiryState(memories, this::failed)));
        market.places().forEach(this::report);
    }

    /**
     * Takes the next tick, using tick times as the clock: a tick closes the cuts before its time, and a clock tick
     * those up to its time. A run of unavailable cuts is output as one value; see {@link IndexValue#eachCut}.
     */
    public void advance(Tick tick, Consumer<IndexValue> out) {
        long throughMillis = Cuts.closedThroughMillis(tick);
        while (closeNext(throughMillis) != null) {
            publish().forEach(out);
        }
        if (!(tick instanceof Tick.Clock)) {
            market.accept(tick);
        }
    }

    /** Takes a tick other than a clock, and closes no cut. A tick for a later cut is queued until that cut opens. */
    public void accept(Tick tick) {
        market.accept(tick);
    }

    /**
     * Closes the next cut, or run of cuts without values, at or before the time. Terms are calculated on demand.
     *
     * @return the cut's plan, or null if no cut is open that early
     */
    public @Nullable CutPlan closeNext(long throughMillis) {
        CutPlan plan = market.closeNext(throughMillis);
        if (plan != null) {
            run(plan);
        }
        return plan;
    }

    /** Moves the open cut to any time, on or off the grid. Ticks up to it count until {@link #closeForAll}. */
    public void openAt(long cutMillis) {
        market.openAt(cutMillis);
    }

    /** Closes the open cut for every index, whatever its interval. */
    public void closeForAll() {
        run(market.closeForAll());
    }

    /** {@return the values of the cut just closed} Call it once for each cut, as republishing needs earlier values. */
    public List<IndexValue> publish() {
        List<IndexValue> values = new ArrayList<>();
        for (IndexCut cut : closedCuts()) {
            values.addAll(index(cut).publish(cut, expiry -> termsOf(expiry).term(cut.index(), cut.spec())));
        }
        return values;
    }

    /** Restores an index's last calculated value, so that it can be republished. Call it before {@link #publish}. */
    public void resumeAfter(IndexValue lastCalculated) {
        indices.put(lastCalculated.index(), new IndexState(lastCalculated, this::failed));
    }

    /** {@return the expiries and strikes behind an index at the cut just closed; empty if it had no such cut} */
    public List<Explanation.Expiry> explain(String index) {
        SortedMap<Long, TermResult> results = new TreeMap<>();
        Map<Long, StrikeLog> logs = new HashMap<>();
        List<Explanation.Expiry> explained = new ArrayList<>();
        for (IndexCut cut : closedCuts()) {
            if (!cut.index().equals(index)) {
                continue;
            }
            Reading reading = index(cut)
                    .read(
                            cut,
                            asked -> results.computeIfAbsent(
                                    asked,
                                    expiry -> termsOf(expiry)
                                            .explain(
                                                    index,
                                                    cut.spec(),
                                                    logs.computeIfAbsent(expiry, unused -> StrikeLog.recording()))));
            results.forEach((expiry, result) -> {
                StrikeLog log = Objects.requireNonNull(logs.get(expiry));
                boolean used = reading.raw() != null
                        && result.term() != null
                        && reading.terms().contains(result.term());
                explained.add(new Explanation.Expiry(
                        expiry, result.term(), result.reason(), used, log.adjustment(), log.strikes()));
            });
        }
        return explained;
    }

    /** {@return every expiry's chain at the cut just closed, earliest first} */
    public List<Chain> chains() {
        return market.chainsAtClose().stream()
                .map(cut -> expiry(cut.expiryMillis()).close(cut).chain())
                .toList();
    }

    /** {@return a copy of the market's state at the cut just closed} */
    public Checkpoint checkpoint() {
        SortedMap<String, InstrumentState.Snapshot> snapshots = new TreeMap<>();
        instruments.forEach((name, state) -> snapshots.put(name, state.snapshot()));
        SortedMap<Long, SortedMap<String, List<Double>>> memories = new TreeMap<>();
        expiries.forEach((expiry, state) -> memories.put(expiry, state.memories()));
        memories.entrySet()
                .removeIf(entry -> entry.getKey() <= market.closedMillis()
                        || entry.getValue().isEmpty());
        return new Checkpoint(market.snapshot(), snapshots, memories);
    }

    /** Sets the listener that receives each tick as it takes effect, with the cut that it counts toward. */
    public void onCounted(ObjLongConsumer<Tick> listener) {
        onCounted = listener;
    }

    /** Sets the listener for a method's exceptions, which are otherwise printed on standard error. */
    public void onFailure(FailureListener listener) {
        onFailure = listener;
    }

    /** {@return the market's live state, for reading its times, settings and spot} */
    public MarketState market() {
        return market;
    }

    private void failed(String index, long cutMillis, RuntimeException cause) {
        onFailure.failed(index, cutMillis, cause);
    }

    private void run(CutPlan plan) {
        lastPlan = plan;
        plan.droppedInstruments().forEach(instruments::remove);
        plan.droppedExpiries().forEach(expiries::remove);
        plan.changed().forEach(this::report);
        terms.clear();
        plan.expiries()
                .forEach(cut ->
                        terms.put(cut.expiryMillis(), expiry(cut.expiryMillis()).close(cut)));
    }

    private void report(CutPlan.Change change) {
        Prices prices = instrument(change.instrument().name()).prices();
        for (long expiryMillis : change.expiries()) {
            expiry(expiryMillis).report(change.instrument(), prices);
        }
    }

    private List<IndexCut> closedCuts() {
        return lastPlan == null ? List.of() : lastPlan.indices();
    }

    private ExpiryState.Terms termsOf(long expiryMillis) {
        return Objects.requireNonNull(terms.get(expiryMillis), "the method asked for an expiry that is no candidate");
    }

    private InstrumentState instrument(String name) {
        return instruments.computeIfAbsent(name, unused -> new InstrumentState(InstrumentState.Snapshot.NEW));
    }

    private ExpiryState expiry(long expiryMillis) {
        return expiries.computeIfAbsent(expiryMillis, unused -> new ExpiryState(Map.of(), this::failed));
    }

    private IndexState index(IndexCut cut) {
        return indices.computeIfAbsent(cut.index(), unused -> new IndexState(null, this::failed));
    }
}
