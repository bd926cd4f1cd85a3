package io.volgrid.protocol;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.MarketRules;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RetimingTest {
    private static final String CALL = "BTC-5APR24-70000-C";

    @Test
    void onlyTheTimeChanges() {
        assertEquals(
                samples(2_000),
                samples(1_000).stream().map(tick -> Retiming.at(2_000, tick)).toList());
    }

    @Test
    void samplesCoverEveryTypeOfTick() {
        assertEquals(
                recordsOf(Tick.class).collect(Collectors.toSet()),
                samples(0).stream().map(Tick::getClass).collect(Collectors.toSet()));
    }

    @Test
    void pinnedTickIsNeverDueBeforeItsTime() {
        assertEquals(
                new Tick.Pinned(9, new Tick.Spot(9, "btc", 1)),
                Retiming.at(9, new Tick.Pinned(5, new Tick.Spot(1, "btc", 1))));
    }

    private static Stream<Class<?>> recordsOf(Class<?> type) {
        return type.isSealed()
                ? Stream.of(type.getPermittedSubclasses()).flatMap(RetimingTest::recordsOf)
                : Stream.of(type);
    }

    private static List<Tick> samples(long time) {
        return List.of(
                new Tick.Quote(time, CALL, 0.1, 2, 0.3, 4),
                new Tick.Book(time, CALL, new OrderBook(Levels.of(0.1, 2), Levels.of(0.3, 4))),
                new Tick.Trade(time, CALL, 0.2, 3, "7", true, false),
                new Tick.Trade(time, CALL, 0.2, 3, null, false, true),
                new Tick.Last(time, CALL, 0.2),
                new Tick.Spot(time, "btc", 70_000),
                new Tick.Forward(time, "btc", Millis.DAY, 70_100),
                new Tick.Rate(time, "btc", Millis.DAY, 0.04),
                new Tick.Supply(time, "btc", 19e6),
                new Tick.Definition(time, InstrumentNames.parse(CALL)),
                new Tick.Rates(time, 4.3, new TreeMap<>(Map.of("1M", 4.4))),
                new Tick.Feed(time, Tick.Feed.State.SYNCING),
                new Tick.Settings(time, MarketRules.defaults(MarketId.parse("deribit-btc"), Millis.SECOND)),
                new Tick.Member(time, "btc-dvix-7d", 50.0, 1e12, null),
                new Tick.Member(time, "btc-dvix-7d", null, null, Reason.FEED_DOWN),
                new Tick.Memory(time, "btc-dvix-7d", "dvix", 2, Millis.DAY, List.of(0.0, 3.0, 70_100.0)),
                new Tick.LastValue(time, "btc-dvix-7d", Reading.of(50, List.of())),
                new Tick.Clock(time),
                new Tick.Pinned(5_000, new Tick.Spot(time, "btc", 70_000)));
    }
}
