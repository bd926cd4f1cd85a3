package io.volgrid.node.dispatch;

import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.calculators.state.CutPlan;
import io.volgrid.calculators.state.ExpiryCut;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.calculators.state.MarketState;
import io.volgrid.calculators.state.Opening;
import io.volgrid.node.entity.MessageParts;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.protocol.cluster.BundleCodec;
import io.volgrid.protocol.cluster.ClusterMessage;
import io.volgrid.protocol.cluster.Stamp;
import io.volgrid.protocol.cluster.ToExpiry;
import io.volgrid.protocol.cluster.ToIndex;
import io.volgrid.protocol.cluster.ToInstrument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns each cut's plan into messages, for one generation. The first message to each instrument and expiry carries its
 * state from the checkpoint, so an entity never reads or writes the database.
 */
final class CutRouter {
    private final MarketId market;
    private final MarketState state;
    private final Map<String, Route> routes = new HashMap<>();
    private final Map<String, InstrumentState.Snapshot> bases;
    private final Map<Long, SortedMap<String, List<Double>>> memories;
    private final Map<Long, List<ToExpiry.Priced>> seeds = new HashMap<>();
    private final Map<Long, Long> expiryCuts = new HashMap<>();
    private MarketSettings settings;
    private List<String> indices;

    /** One instrument's entity id, its ticks for the next cut, and the last cut sent to it. */
    private final class Route {
        private final String entityId;
        private List<Tick> ticks = new ArrayList<>();
        private long previousMillis = Millis.NEVER;

        Route(String name) {
            entityId = ClusterMessage.entityId(market, name);
        }
    }

    CutRouter(MarketId market, Checkpoint from, FailureListener onFailure) {
        this.market = market;
        state = new MarketState(
                market,
                from.market(),
                new MarketState.Router() {
                    @Override
                    public void route(Instrument instrument, Tick.OnInstrument tick) {
                        CutRouter.this.route(instrument.name()).ticks.add(tick);
                    }

                    @Override
                    public void restore(Tick.Memory memory) {
                        // No expiry has had its first task yet, which carries the memories.
                        memories.computeIfAbsent(memory.expiryMillis(), unused -> new TreeMap<>())
                                .put(Opening.keyOf(memory), memory.numbers());
                    }
                },
                onFailure);
        bases = new HashMap<>(from.instruments());
        memories = new HashMap<>(from.memories());
        for (CutPlan.Change place : state.places()) {
            Prices prices = bases.getOrDefault(place.instrument().name(), InstrumentState.Snapshot.NEW)
                    .prices();
            for (long expiry : place.expiries()) {
                seeds.computeIfAbsent(expiry, unused -> new ArrayList<>())
                        .add(new ToExpiry.Priced(place.instrument(), prices));
            }
        }
        settings = state.settings();
        indices = idsOf(settings);
    }

    MarketState state() {
        return state;
    }

    List<String> indices() {
        return indices;
    }

    /** Closes the next cut at or before the time, which that event of the log gives. Null if there is none. */
    @Nullable
    PendingCut closeNext(long throughMillis, long sequence) {
        long startedNanos = System.nanoTime();
        CutPlan plan = state.closeNext(throughMillis);
        if (plan == null) {
            return null;
        }
        List<Function<Stamp, ClusterMessage.Addressed>> messages = new ArrayList<>();
        plan.indices().forEach(cut -> messages.add(stamp -> new ToIndex.Task(stamp, cut, sequence)));
        Map<Long, Integer> reports = new HashMap<>();
        plan.changed().forEach(change -> change.expiries().forEach(expiry -> reports.merge(expiry, 1, Integer::sum)));
        for (ExpiryCut cut : plan.expiries()) {
            addExpiry(plan.throughMillis(), cut, reports.getOrDefault(cut.expiryMillis(), 0), messages);
        }
        plan.changed().forEach(change -> addInstrument(plan.throughMillis(), change, messages));
        List<ClusterMessage.Addressed> retirements = retire(plan);
        return new PendingCut(plan, messages, retirements, indices, startedNanos);
    }

    private Route route(String name) {
        Route known = routes.get(name);
        return known != null ? known : routes.computeIfAbsent(name, Route::new);
    }

    private void addInstrument(
            long cutMillis, CutPlan.Change change, List<Function<Stamp, ClusterMessage.Addressed>> messages) {
        String name = change.instrument().name();
        Route route = route(name);
        long previousMillis = route.previousMillis;
        InstrumentState.Snapshot base = previousMillis == Millis.NEVER
                ? Objects.requireNonNullElse(bases.remove(name), InstrumentState.Snapshot.NEW)
                : null;
        List<TickBlock> parts = TickBlock.split(route.ticks, ClusterMessage.PART_BYTES);
        route.previousMillis = cutMillis;
        route.ticks = new ArrayList<>();
        if (base != null && BundleCodec.maxBytes(base.prices()) > ClusterMessage.PART_BYTES / 2) {
            // A large starting state gets a part of its own.
            parts.add(0, TickBlock.of(List.of()));
        }
        for (int i = 0; i < parts.size(); i++) {
            int part = i;
            messages.add(stamp -> new ToInstrument.Update(
                    route.entityId,
                    stamp,
                    previousMillis,
                    change,
                    part == 0 ? base : null,
                    part,
                    parts.size(),
                    parts.get(part)));
        }
    }

    private void addExpiry(
            long cutMillis, ExpiryCut cut, int reports, List<Function<Stamp, ClusterMessage.Addressed>> messages) {
        long expiry = cut.expiryMillis();
        Long previous = expiryCuts.put(expiry, cutMillis);
        if (previous != null) {
            messages.add(stamp -> new ToExpiry.Task(stamp, previous, cut, null, 0, reports));
            return;
        }
        SortedMap<String, List<Double>> remembered =
                Objects.requireNonNullElseGet(memories.remove(expiry), TreeMap::new);
        List<List<ToExpiry.Priced>> parts = MessageParts.split(
                Objects.requireNonNullElse(seeds.remove(expiry), List.of()),
                priced -> BundleCodec.maxBytes(priced.prices()));
        messages.add(stamp -> new ToExpiry.Task(stamp, Millis.NEVER, cut, remembered, parts.size(), reports));
        for (int i = 0; i < parts.size(); i++) {
            int part = i;
            messages.add(stamp -> new ToExpiry.Seed(stamp, expiry, part, parts.get(part)));
        }
    }

    private List<ClusterMessage.Addressed> retire(CutPlan plan) {
        List<ClusterMessage.Addressed> retirements = new ArrayList<>();
        for (String name : plan.droppedInstruments()) {
            bases.remove(name);
            routes.remove(name);
            retirements.add(new ToInstrument.Retire(ClusterMessage.entityId(market, name)));
        }
        for (Long expiry : plan.droppedExpiries()) {
            memories.remove(expiry);
            seeds.remove(expiry);
            expiryCuts.remove(expiry);
            retirements.add(new ToExpiry.Retire(ClusterMessage.entityId(market, expiry)));
        }
        if (!state.settings().equals(settings)) {
            List<String> current = idsOf(state.settings());
            indices.stream()
                    .filter(index -> !current.contains(index))
                    .forEach(index -> retirements.add(new ToIndex.Retire(ClusterMessage.entityId(market, index))));
            indices = current;
        }
        settings = state.settings();
        return retirements;
    }

    private List<String> idsOf(MarketSettings settings) {
        return settings.indices().stream().map(index -> index.id(market)).toList();
    }
}
