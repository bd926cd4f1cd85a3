package io.volgrid.node.audit;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketSnapshot;
import io.volgrid.calculators.state.MarketState;
import io.volgrid.calculators.state.OpeningTicks;
import io.volgrid.node.store.Store;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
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
            OpeningTicks.of(
                            market,
                            replay.start(),
                            lastCalculated(store, market, replay.start().cutMillis()))
                    .forEach(tick -> out.accept(new Tick.Pinned(state.openMillis(), tick)));
        }
        Set<String> defined = new HashSet<>();
        replay.start().market().instruments().forEach(instrument -> defined.add(instrument.name()));
        Consumer<Tick> log = replay.isFromBeginning()
                ? out
                : tick -> {
                    missingDefinition(market, replay.start().cutMillis(), defined, tick)
                            .ifPresent(out);
                    out.accept(tick);
                };
        replay.engine().onCounted((tick, cutMillis) -> log.accept(new Tick.Pinned(cutMillis, tick)));
        replay.skipTo(Long.MAX_VALUE);
        state.admitWaiting();
        MarketSnapshot end = state.snapshot();
        if (!end.lastCuts().isEmpty()) {
            out.accept(new Tick.Clock(end.closedMillis()));
        }
        end.waiting().stream()
                .sorted(Comparator.comparingLong(tick -> state.firstCutFrom(tick.dueMillis())))
                .forEach(log);
        return replay.isFromBeginning()
                ? OptionalLong.empty()
                : OptionalLong.of(replay.start().cutMillis());
    }

    private static List<IndexValue> lastCalculated(Store store, MarketId market, long cutMillis) {
        return store.series().of(market).stream()
                .flatMap(series -> store.values().lastCalculated(series.key(), cutMillis).stream())
                .toList();
    }

    /**
     * A tick may follow its instrument's expiry, and the definition may be deleted by then. A node would refuse the
     * unknown name, so this defines it as expired, which changes nothing else.
     */
    private static Optional<Tick> missingDefinition(MarketId market, long pastMillis, Set<String> defined, Tick tick) {
        if (tick.unpinned() instanceof Tick.Definition definition) {
            defined.add(definition.instrument().name());
        }
        Tick.OnInstrument priced = tick.unpinned().priced();
        if (priced == null
                || !defined.add(priced.instrument())
                || InstrumentNames.parse(priced.instrument()) != null
                || InstrumentNames.isUnused(priced.instrument())) {
            return Optional.empty();
        }
        Instrument expired = new Instrument(
                priced.instrument(),
                market.asset(),
                Instrument.Kind.FUTURE,
                pastMillis,
                0,
                Instrument.Currency.USD,
                null,
                null);
        return Optional.of(new Tick.Pinned(tick.dueMillis(), new Tick.Definition(tick.timeMillis(), expired)));
    }
}
