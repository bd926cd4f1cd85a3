package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * A tick as read from a file, before it is routed to a market.
 *
 * @param market null if this file alone does not determine it
 * @param instrument the instrument of a price tick, if this file alone determines it
 * @param rateDate the date in a rate table's row, otherwise null. A SOFR tick's time is on a later day
 */
public record Entry(
        Tick tick,
        @Nullable MarketId market,
        @Nullable Instrument instrument,
        long line,
        @Nullable LocalDate rateDate) {
    public Entry(Tick tick, @Nullable MarketId market, @Nullable Instrument instrument, long line) {
        this(tick, market, instrument, line, null);
    }
}
