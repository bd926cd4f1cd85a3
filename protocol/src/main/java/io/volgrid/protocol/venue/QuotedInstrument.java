package io.volgrid.protocol.venue;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Tick;

/** An instrument with its market and the unit in which its source gives sizes. Builds ticks with sizes in coin. */
public record QuotedInstrument(Instrument definition, MarketId market, SizeUnit unit) {
    public String name() {
        return definition.name();
    }

    public Tick.Quote quote(long timeMillis, double bid, double bidSize, double ask, double askSize) {
        return new Tick.Quote(
                timeMillis, name(), bid, unit.quotedCoins(bidSize, bid), ask, unit.quotedCoins(askSize, ask));
    }

    public Tick.Book book(long timeMillis, Levels bids, Levels asks) {
        return new Tick.Book(timeMillis, name(), new OrderBook(unit.coins(bids), unit.coins(asks)));
    }
}
