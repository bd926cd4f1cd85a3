package io.volgrid.calculators.state;

import io.volgrid.calculators.method.Prices;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketSnapshot.LastOptionTick;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The ticks that bring a new market to a checkpoint's state. They must all count toward the cut after it. */
public final class OpeningTicks {
    private final MarketId market;
    private final Checkpoint checkpoint;
    private final MarketSnapshot snapshot;
    private final MarketSnapshot.Reference reference;
    private final long time;
    private final List<Tick> ticks = new ArrayList<>();

    private OpeningTicks(MarketId market, Checkpoint checkpoint) {
        this.market = market;
        this.checkpoint = checkpoint;
        snapshot = checkpoint.market();
        reference = snapshot.reference();
        time = snapshot.lastDataMillis() == Millis.NEVER ? snapshot.closedMillis() : snapshot.lastDataMillis();
    }

    /** {@code lastCalculated} has each index's last calculated value up to the checkpoint, which holds no values. */
    public static List<Tick> of(MarketId market, Checkpoint checkpoint, Collection<IndexValue> lastCalculated) {
        OpeningTicks opening = new OpeningTicks(market, checkpoint);
        MarketSettings settings = opening.snapshot.settings();
        MarketSettings literal = opening.needsLiteralRules() ? MarketRules.takingTicksLiterally(settings) : settings;
        opening.ticks.add(new Tick.Settings(opening.time, literal));
        // These come first, so that a market that is past its first cut refuses a push before it stores any of it.
        opening.addEarlierResults(lastCalculated);
        opening.addReferences();
        opening.addFutures();
        opening.addOptions();
        opening.addLastData();
        if (!literal.equals(settings)) {
            opening.ticks.add(new Tick.Settings(opening.time, settings));
        }
        return opening.ticks;
    }

    /** Whether the market's own rules would alter the ticks that restore its prices. */
    private boolean needsLiteralRules() {
        return MarketRules.BLOCK_TRADES_DRAG.in(snapshot.settings().parameters())
                || checkpoint.instruments().values().stream()
                        .map(InstrumentState.Snapshot::prices)
                        .flatMap(prices -> Stream.concat(
                                Stream.of(prices.book()),
                                prices.pastBooks().stream().map(Prices.PastBook::book)))
                        .anyMatch(book -> !book.withoutZeroSizes().equals(book));
    }

    private void addEarlierResults(Collection<IndexValue> lastCalculated) {
        SortedMap<String, Tick.LastValue> values = new TreeMap<>(snapshot.lastValues());
        lastCalculated.forEach(value ->
                values.put(value.index(), new Tick.LastValue(value.timeMillis(), value.index(), value.reading())));
        ticks.addAll(values.values());
        checkpoint
                .memories()
                .forEach((expiry, memories) ->
                        memories.forEach((key, numbers) -> ticks.add(Opening.memory(time, key, expiry, numbers))));
    }

    private void addReferences() {
        String asset = market.asset();
        ticks.add(new Tick.Feed(time, snapshot.feed()));
        ticks.addAll(reference.curves());
        if (reference.supplyCoins() > 0) {
            ticks.add(new Tick.Supply(time, asset, reference.supplyCoins()));
        }
        reference.forwards().forEach((expiry, price) -> ticks.add(new Tick.Forward(time, asset, expiry, price)));
        reference.rates().forEach((expiry, rate) -> ticks.add(new Tick.Rate(time, asset, expiry, rate)));
        snapshot.instruments().forEach(instrument -> ticks.add(new Tick.Definition(time, instrument)));
    }

    /** An expiry keeps the last mid of any of its futures, so those that have another mid go first. */
    private void addFutures() {
        snapshot.instruments().stream()
                .filter(instrument -> instrument.kind() == Instrument.Kind.FUTURE)
                .filter(future -> lastMidOf(future) > 0 || !stateOf(future).equals(InstrumentState.Snapshot.NEW))
                .sorted(Comparator.comparing(future -> midOf(future) == 0 || midOf(future) == lastMidOf(future)))
                .forEach(this::addFuture);
    }

    private void addFuture(Instrument future) {
        List<Prices.PastBook> pastBooks = stateOf(future).prices().pastBooks();
        long at = pastBooks.isEmpty() ? time : pastBooks.get(0).replacedMillis();
        for (Prices.PastBook past : pastBooks) {
            ticks.add(new Tick.Book(at, future.name(), past.book()));
            at = past.replacedMillis();
        }
        double lastMid = lastMidOf(future);
        if (lastMid > 0 && midOf(future) == 0) {
            // A quote without a spread gives a mid, and does not become a past book.
            ticks.add(new Tick.Quote(at, future.name(), lastMid, lastMid));
        }
        addPrices(future, at);
    }

    /** Also restores the time and spot of each expiry's last option tick, which decide when its books are frozen. */
    private void addOptions() {
        SortedMap<Long, LastOptionTick> lastTicks = snapshot.lastOptionTicks();
        // Without a spot, and before the spot ticks below, a tick can never make its expiry count as frozen.
        LastOptionTick none = new LastOptionTick(time - 1, 0);
        SortedMap<LastOptionTick, List<Instrument>> byLastTick =
                new TreeMap<>(Comparator.comparing((LastOptionTick last) -> last.spot() > 0)
                        .thenComparingLong(LastOptionTick::timeMillis)
                        .thenComparingDouble(LastOptionTick::spot));
        for (Instrument option : snapshot.instruments()) {
            if (option.kind() != Instrument.Kind.FUTURE
                    && (lastTicks.containsKey(option.expiryMillis())
                            || !stateOf(option).equals(InstrumentState.Snapshot.NEW))) {
                byLastTick
                        .computeIfAbsent(
                                lastTicks.getOrDefault(option.expiryMillis(), none), unused -> new ArrayList<>())
                        .add(option);
            }
        }
        byLastTick.forEach((last, options) -> {
            if (last.spot() > 0) {
                ticks.add(new Tick.Spot(time, market.asset(), last.spot()));
            }
            options.forEach(option -> addPrices(option, last.timeMillis()));
        });
    }

    /** The time of the last data decides when the market is silent. */
    private void addLastData() {
        if (reference.spot() > 0) {
            ticks.add(new Tick.Spot(time, market.asset(), reference.spot()));
        } else if (snapshot.lastDataMillis() != Millis.NEVER) {
            // A member's value counts as data, and toward no cut but that at its own time, which is closed.
            String index = snapshot.settings().indices().get(0).id(market);
            ticks.add(new Tick.Member(time, index, null, null, Reason.MARKET_SILENT));
        }
    }

    private void addPrices(Instrument instrument, long at) {
        String name = instrument.name();
        InstrumentState.Snapshot state = stateOf(instrument);
        double dragged = state.prices().dragged();
        OrderBook book = state.prices().book();
        if (state.lastTraded() == 0 && dragged > 0) {
            // A trade would hide a later poll of the same price, so an offer and a bid drag the price here.
            ticks.add(new Tick.Quote(at, name, 0, dragged));
            ticks.add(new Tick.Quote(at, name, dragged, 0));
        }
        ticks.add(new Tick.Book(at, name, book));
        if (state.lastTraded() > 0) {
            ticks.add(new Tick.Trade(at, name, dragged));
            // A block trade restores the last traded price, which polls are compared with, without dragging.
            ticks.add(new Tick.Trade(at, name, state.lastTraded(), Levels.NO_SIZE, null, true, false));
        }
        // A trade at price 0 only records its id, for detecting duplicates.
        state.tradeIds().forEach(id -> ticks.add(new Tick.Trade(at, name, 0, Levels.NO_SIZE, id, false, false)));
    }

    private InstrumentState.Snapshot stateOf(Instrument instrument) {
        return checkpoint.instruments().getOrDefault(instrument.name(), InstrumentState.Snapshot.NEW);
    }

    private double midOf(Instrument future) {
        return stateOf(future).prices().book().mid();
    }

    private double lastMidOf(Instrument future) {
        return reference.futureMids().getOrDefault(future.expiryMillis(), 0.0);
    }
}
