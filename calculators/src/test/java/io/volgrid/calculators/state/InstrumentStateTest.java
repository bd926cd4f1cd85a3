package io.volgrid.calculators.state;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Tick;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InstrumentStateTest {
    private static final String NAME = "BTC-26JAN24-100-C";

    private final InstrumentState state = new InstrumentState(InstrumentState.Snapshot.NEW);

    private double after(Tick.OnInstrument tick) {
        state.apply(Instrument.Kind.CALL, tick);
        return state.prices().dragged();
    }

    private double quote(double bid, double ask) {
        return after(new Tick.Quote(0, NAME, bid, ask));
    }

    private double trade(double price, String id, boolean block, boolean combo) {
        return after(new Tick.Trade(0, NAME, price, 1, id, block, combo));
    }

    @Test
    void draggingFollowsTheDocumentedTable() {
        assertEquals(0, quote(0, 0.060));
        assertEquals(0.050, quote(0.050, 0.060));
        assertEquals(0.050, quote(0.045, 0.060));
        assertEquals(0.050, quote(0.045, 0.055));
        assertEquals(0.054, trade(0.054, null, false, false));
        assertEquals(0.052, quote(0.045, 0.052));
        assertEquals(0.052, quote(0.045, 0));
        assertEquals(0.053, quote(0.053, 0));
    }

    @Test
    void theBidDragsBeforeTheAskAndARepeatedQuoteDragsAgain() {
        assertEquals(0.05, quote(0.06, 0.05));
        assertEquals(0.01, trade(0.01, null, false, false));
        assertEquals(0.05, quote(0.06, 0.05));
    }

    @Test
    void aPolledPriceDragsOnlyWhenItIsNew() {
        assertEquals(0.03, after(new Tick.Last(0, NAME, 0.03)));
        assertEquals(0.04, quote(0.04, 0));
        assertEquals(0.04, after(new Tick.Last(0, NAME, 0.03)));
        assertEquals(0.02, after(new Tick.Last(0, NAME, 0.02)));
    }

    @Test
    void aRepeatedTradeIsIgnoredEvenAfterARestart() {
        trade(0.03, "a", false, false);
        trade(0.04, "b", false, false);
        assertEquals(0.04, trade(0.03, "a", false, false));

        InstrumentState restarted = new InstrumentState(state.snapshot());
        restarted.apply(Instrument.Kind.CALL, new Tick.Trade(0, NAME, 0.03, 1, "a", false, false));
        assertEquals(0.04, restarted.prices().dragged());
    }

    @Test
    void onlyTheLast128TradeIdsAreKeptOldestFirst() {
        List<String> ids = IntStream.range(0, 300).mapToObj(Integer::toString).toList();
        ids.forEach(id -> trade(0.03, id, false, false));

        assertEquals(ids.subList(172, 300), state.snapshot().tradeIds());
        assertEquals(state.snapshot(), new InstrumentState(state.snapshot()).snapshot());
        assertEquals(0.03, trade(0.04, "172", false, false));
        assertEquals(0.05, trade(0.05, "171", false, false));
    }

    @Test
    void tradeIdsWithEqualHashCodesAreDifferentTrades() {
        trade(0.03, "Aa", false, false);

        assertEquals(0.04, trade(0.04, "BB", false, false));
    }

    @Test
    void blockAndComboTradesDoNotDragEvenWhenPolled() {
        quote(0.04, 0.05);

        assertEquals(0.04, trade(0.09, null, true, false));
        assertEquals(0.04, trade(0.08, null, false, true));
        assertEquals(0.04, after(new Tick.Last(0, NAME, 0.08)));
    }
}
