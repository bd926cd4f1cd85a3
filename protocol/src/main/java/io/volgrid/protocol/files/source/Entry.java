package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * A tick as its file gave it.
 *
 * @param market null where the file alone cannot tell
 * @param instrument what a price tick is about, where the file alone can tell
 * @param rateDate the date of a rate table's row, which for SOFR is before the day of its tick; otherwise null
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
