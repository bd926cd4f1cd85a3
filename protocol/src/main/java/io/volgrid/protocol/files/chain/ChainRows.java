package io.volgrid.protocol.files.chain;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.source.FileInstruments;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.table.Cells;
import io.volgrid.protocol.files.table.Layout;
import io.volgrid.protocol.files.table.Role;
import io.volgrid.protocol.files.table.RowReader;
import io.volgrid.protocol.venue.QuotedInstrument;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a table whose rows hold one option, or a call and a put: any venue's chains, tickers, books and trades. */
@SuppressWarnings("EnumOrdinal")
// columns are an array indexed by role, since every row looks up several
public final class ChainRows implements RowReader {
    private final Cells cells;
    private final ReadContext context;
    private final RowNames names;
    private final TardisColumns tardis;
    private final List<Side> sides = new ArrayList<>();
    private final int[] columns = new int[Role.values().length];
    private final int fallbackSpot;
    private final int fallbackForward;
    private final int fallbackLast;
    private final LevelColumns depth;
    private final boolean isPriced;
    private final boolean isTrades;

    private record Side(
            Instrument.@Nullable Kind kind, int name, int last, int bid, int bidSize, int ask, int askSize) {}

    public ChainRows(Cells cells, Layout layout, ReadContext context) {
        layout.check(context);
        this.cells = cells;
        this.context = context;
        names = new RowNames(cells, layout, context);
        tardis = new TardisColumns(cells, layout, context);
        for (Role role : Role.values()) {
            columns[role.ordinal()] = layout.column(role);
        }
        fallbackSpot = layout.fallback(Role.SPOT);
        fallbackForward = layout.fallback(Role.FORWARD);
        fallbackLast = layout.fallback(Role.LAST);
        depth = LevelColumns.ofTardis(cells, context.limits());
        if (layout.isWide()) {
            sides.add(side(layout, Instrument.Kind.CALL));
            sides.add(side(layout, Instrument.Kind.PUT));
        } else {
            sides.add(side(layout, null));
        }
        isPriced = layout.isWide() || layout.has(Role.BID) || layout.has(Role.BIDS) || !depth.isEmpty();
        isTrades = !isPriced && layout.has(Role.PRICE) && !layout.has(Role.LAST);
    }

    @Override
    public void read(long timeMillis) {
        for (int i = 0; i < sides.size(); i++) {
            Side side = sides.get(i);
            boolean isAboutAsset = side.name() < 0 && column(Role.STRIKE) < 0;
            QuotedInstrument instrument = isAboutAsset ? null : names.find(side.name(), side.kind(), timeMillis);
            if (instrument == null) {
                readIndexPrice(cells.text(side.name()), timeMillis);
                continue;
            }
            if (i == 0) {
                readReferences(instrument, timeMillis);
            }
            if (isTrades) {
                readTrade(instrument, timeMillis);
            } else {
                readPrices(instrument, side, timeMillis);
            }
        }
    }

    /** A table without quotes, such as a perpetual's ticker, gives only its index price. */
    private void readIndexPrice(String name, long timeMillis) {
        double spot = isPriced || isTrades ? 0 : firstPrice(column(Role.SPOT), fallbackSpot);
        if (spot == 0) {
            context.passOver(FileInstruments.NO_USE);
            return;
        }
        MarketId market = names.market(name);
        if (market == null) {
            throw new FileFault("the asset of this price is unknown: give it with --asset");
        }
        context.add(new Tick.Spot(timeMillis, market.asset(), spot), market);
    }

    private void readReferences(QuotedInstrument instrument, long timeMillis) {
        MarketId market = instrument.market();
        long expiryMillis = instrument.definition().expiryMillis();
        double spot = firstPrice(column(Role.SPOT), fallbackSpot);
        double forward = firstPrice(column(Role.FORWARD), fallbackForward);
        if (tardis.isUnderlyingSpot()) {
            spot = spot > 0 ? spot : tardis.underlyingPrice();
            forward = tardis.addedForward();
        } else if (spot == 0 && cells.text(column(Role.UNDERLYING_INDEX)).equalsIgnoreCase("index_price")) {
            spot = forward;
        }
        if (spot > 0) {
            context.add(new Tick.Spot(timeMillis, market.asset(), spot), market);
        }
        if (forward > 0) {
            context.add(new Tick.Forward(timeMillis, market.asset(), expiryMillis, forward), market);
        }
        int rateColumn = column(Role.RATE);
        double rate = rateColumn < 0 ? Double.NaN : cells.percent(rateColumn);
        if (!Double.isNaN(rate)) {
            if (cells.text(rateColumn).endsWith("%")
                    || cells.header().name(rateColumn).contains("%")) {
                rate = BigDecimal.valueOf(rate).movePointLeft(2).doubleValue();
            }
            context.add(new Tick.Rate(timeMillis, market.asset(), expiryMillis, rate), market);
        }
    }

    private void readPrices(QuotedInstrument instrument, Side side, long timeMillis) {
        double last = firstPrice(side.last(), fallbackLast);
        if (last > 0) {
            context.add(new Tick.Last(timeMillis, instrument.name(), last), instrument);
        }
        int bids = column(Role.BIDS);
        int asks = column(Role.ASKS);
        if (!depth.isEmpty()) {
            context.add(instrument.book(timeMillis, depth.bids(), depth.asks()), instrument);
        } else if (bids >= 0
                && (side.bid() < 0
                        || !cells.rows().isEmpty(bids)
                        || !cells.rows().isEmpty(asks))) {
            context.add(instrument.book(timeMillis, cells.levels(bids), cells.levels(asks)), instrument);
        } else if (side.bid() >= 0) {
            Tick quote = instrument.quote(
                    timeMillis,
                    cells.price(side.bid()),
                    cells.size(side.bidSize()),
                    cells.price(side.ask()),
                    cells.size(side.askSize()));
            context.add(quote, instrument);
        }
    }

    private void readTrade(QuotedInstrument instrument, long timeMillis) {
        tardis.checkIsTrade();
        double price = cells.price(column(Role.PRICE));
        if (price == 0) {
            context.passOver("with no price");
            return;
        }
        String id = cells.text(column(Role.ID));
        Tick trade = new Tick.Trade(
                timeMillis,
                instrument.name(),
                price,
                instrument.unit().coins(cells.size(column(Role.SIZE)), price),
                id.isEmpty() ? null : id,
                cells.flag(column(Role.BLOCK)) || tardis.isLateDeribitTrade(),
                cells.flag(column(Role.COMBO)));
        context.add(trade, instrument);
    }

    private double firstPrice(int first, int second) {
        double price = cells.price(first);
        return price > 0 ? price : cells.price(second);
    }

    private int column(Role role) {
        return columns[role.ordinal()];
    }

    private static Side side(Layout layout, Instrument.@Nullable Kind kind) {
        return new Side(
                kind,
                layout.column(Role.INSTRUMENT, kind),
                layout.column(Role.LAST, kind),
                layout.column(Role.BID, kind),
                layout.column(Role.BID_SIZE, kind),
                layout.column(Role.ASK, kind),
                layout.column(Role.ASK_SIZE, kind));
    }
}
