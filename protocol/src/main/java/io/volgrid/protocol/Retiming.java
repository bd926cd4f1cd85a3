package io.volgrid.protocol;

import io.volgrid.calculators.model.Tick;

/** Copies a tick of any type with another time. */
public final class Retiming {
    private Retiming() {}

    /** The same tick at the given time. A pinned tick keeps its cut, unless the cut is before that time. */
    public static Tick at(long timeMillis, Tick tick) {
        if (tick instanceof Tick.Book book) {
            return new Tick.Book(timeMillis, book.instrument(), book.book());
        } else if (tick instanceof Tick.Quote quote) {
            return new Tick.Quote(
                    timeMillis, quote.instrument(), quote.bid(), quote.bidSize(), quote.ask(), quote.askSize());
        } else if (tick instanceof Tick.Trade trade) {
            return new Tick.Trade(
                    timeMillis,
                    trade.instrument(),
                    trade.price(),
                    trade.size(),
                    trade.id(),
                    trade.block(),
                    trade.combo());
        } else if (tick instanceof Tick.Last last) {
            return new Tick.Last(timeMillis, last.instrument(), last.price());
        } else if (tick instanceof Tick.Spot spot) {
            return new Tick.Spot(timeMillis, spot.asset(), spot.price());
        } else if (tick instanceof Tick.Forward forward) {
            return new Tick.Forward(timeMillis, forward.asset(), forward.expiryMillis(), forward.price());
        } else if (tick instanceof Tick.Rate rate) {
            return new Tick.Rate(timeMillis, rate.asset(), rate.expiryMillis(), rate.rate());
        } else if (tick instanceof Tick.Supply supply) {
            return new Tick.Supply(timeMillis, supply.asset(), supply.coins());
        } else if (tick instanceof Tick.Definition definition) {
            return new Tick.Definition(timeMillis, definition.instrument());
        } else if (tick instanceof Tick.Rates rates) {
            return new Tick.Rates(timeMillis, rates.sofrPercent(), rates.treasuryPercent());
        } else if (tick instanceof Tick.Feed feed) {
            return new Tick.Feed(timeMillis, feed.state());
        } else if (tick instanceof Tick.Settings change) {
            return new Tick.Settings(timeMillis, change.settings());
        } else if (tick instanceof Tick.Member member) {
            return new Tick.Member(
                    timeMillis,
                    member.index(),
                    member.raw(),
                    member.marketCapUsd(),
                    member.reason(),
                    member.warnings());
        } else if (tick instanceof Tick.Memory memory) {
            return new Tick.Memory(
                    timeMillis,
                    memory.index(),
                    memory.method(),
                    memory.revision(),
                    memory.expiryMillis(),
                    memory.numbers());
        } else if (tick instanceof Tick.LastValue value) {
            return new Tick.LastValue(timeMillis, value.index(), value.reading());
        } else if (tick instanceof Tick.Clock) {
            return new Tick.Clock(timeMillis);
        } else if (tick instanceof Tick.Pinned pinned) {
            return new Tick.Pinned(Math.max(pinned.cutMillis(), timeMillis), at(timeMillis, pinned.tick()));
        }
        throw new IllegalArgumentException("unknown type of tick: " + tick.getClass());
    }
}
