package io.volgrid.node.audit;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.calculators.state.InstrumentState;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.calculators.state.MarketSnapshot;
import io.volgrid.calculators.state.MarketSnapshot.LastOptionTick;
import io.volgrid.calculators.state.MarketState;
import io.volgrid.node.store.Store;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Exports a market's log as ticks pinned to their cuts, in the order in which they were applied. */
public final class Exporter {
    private Exporter() {}

    /** If retention has trimmed the log, the first ticks are made from a checkpoint, whose cut is returned. */
    public static OptionalLong export(Store store, MarketId market, Consumer<Tick> out) {
        Optional<LogReplay> opened = LogReplay.open(store, market, Millis.NEVER);
        if (opened.isEmpty()) {
            return OptionalLong.empty();
        }
        LogReplay replay = opened.get();
        MarketState state = replay.engine().market();
        if (!replay.isFromBeginning()) {
            restoringTicks(market, replay.start())
                    .forEach(tick -> out.accept(new Tick.Pinned(state.openMillis(), tick)));
        }
        replay.engine().onCounted((tick, cutMillis) -> out.accept(new Tick.Pinned(cutMillis, tick)));
        replay.skipTo(Long.MAX_VALUE);
        state.admitWaiting();
        MarketSnapshot end = state.snapshot();
        if (!end.lastCuts().isEmpty()) {
            out.accept(new Tick.Clock(end.closedMillis()));
        }
        end.waiting().stream()
                .sorted(Comparator.comparingLong(tick -> state.firstCutFrom(tick.dueMillis())))
                .forEach(out);
        return replay.isFromBeginning()
                ? OptionalLong.empty()
                : OptionalLong.of(replay.start().cutMillis());
    }

    /** Ticks that restore a checkpoint's prices. They cannot restore a method's memory, such as dVIX's mean. */
    private static List<Tick> restoringTicks(MarketId market, Checkpoint checkpoint) {
        MarketSnapshot snapshot = checkpoint.market();
        MarketSnapshot.Reference reference = snapshot.reference();
        long time = snapshot.lastDataMillis() == Millis.NEVER ? snapshot.closedMillis() : snapshot.lastDataMillis();
        String asset = market.asset();
        List<Tick> ticks = new ArrayList<>();
        ticks.add(new Tick.Settings(time, snapshot.settings()));
        ticks.add(new Tick.Feed(time, snapshot.feed()));
        ticks.addAll(reference.curves());
        if (reference.supplyCoins() > 0) {
            ticks.add(new Tick.Supply(time, asset, reference.supplyCoins()));
        }
        reference.forwards().forEach((expiry, price) -> ticks.add(new Tick.Forward(time, asset, expiry, price)));
        reference.rates().forEach((expiry, rate) -> ticks.add(new Tick.Rate(time, asset, expiry, rate)));
        snapshot.instruments().forEach(instrument -> ticks.add(new Tick.Definition(time, instrument)));

        // Restore the time and spot of each expiry's last option tick, which decide when its books count as frozen.
        LastOptionTick latest = new LastOptionTick(time, reference.spot());
        Map<LastOptionTick, List<Instrument>> byLastTick = new TreeMap<>(
                Comparator.comparingLong(LastOptionTick::timeMillis).thenComparingDouble(LastOptionTick::spot));
        for (Instrument instrument : snapshot.instruments()) {
            LastOptionTick last = snapshot.lastOptionTicks().getOrDefault(instrument.expiryMillis(), latest);
            byLastTick.computeIfAbsent(last, unused -> new ArrayList<>()).add(instrument);
        }
        byLastTick.putIfAbsent(latest, List.of());
        byLastTick.forEach((last, instruments) -> {
            if (last.spot() > 0) {
                ticks.add(new Tick.Spot(last.timeMillis(), asset, last.spot()));
            }
            instruments.forEach(instrument -> addPrices(checkpoint, instrument.name(), last.timeMillis(), ticks));
        });
        return ticks;
    }

    private static void addPrices(Checkpoint checkpoint, String name, long time, List<Tick> ticks) {
        InstrumentState.Snapshot state = checkpoint.instruments().getOrDefault(name, InstrumentState.Snapshot.NEW);
        ticks.add(bookTick(time, name, state.prices().book()));
        ticks.add(new Tick.Trade(time, name, state.prices().dragged()));
        // A trade at price 0 only records its id, for detecting duplicates.
        state.tradeIds().forEach(id -> ticks.add(new Tick.Trade(time, name, 0, Levels.NO_SIZE, id, false, false)));
        if (!MarketRules.BLOCK_TRADES_DRAG.in(checkpoint.market().settings().parameters())) {
            // A block trade restores the last traded price, which polls are compared with, without dragging.
            ticks.add(new Tick.Trade(time, name, state.lastTraded(), Levels.NO_SIZE, null, true, false));
        }
    }

    /** A level of size 0 is valid in a quote, but a book may drop it. So such a level is exported as a quote. */
    private static Tick bookTick(long time, String name, OrderBook book) {
        Levels bids = book.bids();
        Levels asks = book.asks();
        if (bids.count() > 1 || asks.count() > 1 || book.withoutZeroSizes().equals(book)) {
            return new Tick.Book(time, name, book);
        }
        return new Tick.Quote(
                time,
                name,
                bids.best(),
                bids.isEmpty() ? Levels.NO_SIZE : bids.size(0),
                asks.best(),
                asks.isEmpty() ? Levels.NO_SIZE : asks.size(0));
    }
}
