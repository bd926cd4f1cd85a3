package io.volgrid.protocol.files.chain;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.table.Cells;
import io.volgrid.protocol.files.table.Layout;
import io.volgrid.protocol.files.table.Role;
import java.util.Locale;
import java.util.Set;

/** The columns of Tardis's chains and trades whose meaning depends on the row's exchange. */
final class TardisColumns {
    /** For these exchanges Tardis fills {@code underlying_price} with the spot index, not with a forward. */
    private static final Set<String> SPOT_AS_UNDERLYING =
            Set.of("okex-options", "binance-european-options", "binance-options", "huobi-dm-options");

    /** An ordinary trade arrives within seconds. */
    private static final long MIN_BLOCK_DELAY_MILLIS = Millis.MINUTE;

    private final Cells cells;
    private final ReadContext context;
    private final int exchange;
    private final int underlyingPrice;
    private final int ownForward;
    private final int venueTime;
    private final int arrival;
    private final int side;
    private boolean warnedOfTime;

    TardisColumns(Cells cells, Layout layout, ReadContext context) {
        this.cells = cells;
        this.context = context;
        exchange = layout.column(Role.VENUE);
        underlyingPrice = layout.isChosen(Role.FORWARD) ? -1 : cells.header().find("underlyingprice");
        ownForward = cells.header()
                .find(Role.FORWARD.keys().stream()
                        .filter(key -> !key.equals("underlyingprice"))
                        .toArray(String[]::new));
        venueTime = cells.header().find("timestamp");
        arrival = cells.header().find("localtimestamp");
        side = arrival >= 0 && !layout.has(Role.ID) ? cells.header().find("side") : -1;
    }

    boolean isUnderlyingSpot() {
        return underlyingPrice >= 0
                && SPOT_AS_UNDERLYING.contains(cells.text(exchange).toLowerCase(Locale.ROOT));
    }

    double underlyingPrice() {
        return cells.price(underlyingPrice);
    }

    /** The forward in a column that the user has added beside {@code underlying_price}; 0 for none. */
    double addedForward() {
        return cells.price(ownForward);
    }

    /** Refuses Tardis's book changes, which look like its trades but have no id and a side of bid or ask. */
    void checkIsTrade() {
        String word = cells.text(side);
        if (word.equalsIgnoreCase("bid") || word.equalsIgnoreCase("ask")) {
            throw new FileFault("these are changes to books, but the column 'is_snapshot' is missing");
        }
    }

    /** Deribit publishes large block trades late, with their original time. Tardis has no flag for them. */
    boolean isLateDeribitTrade() {
        if (arrival < 0
                || !cells.text(exchange).equalsIgnoreCase("deribit")
                || cells.text(venueTime).isEmpty()) {
            return false;
        }
        try {
            return cells.timeMillis(arrival, -1) - cells.timeMillis(venueTime, -1) >= MIN_BLOCK_DELAY_MILLIS;
        } catch (BadInputException e) {
            // The row's time comes from the other column, so the trade itself is valid.
            if (!warnedOfTime) {
                warnedOfTime = true;
                context.warnOnce("late block trades cannot be told from others: " + e.getMessage());
            }
            return false;
        }
    }
}
