package io.volgrid.protocol.files;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import org.jspecify.annotations.Nullable;

/**
 * A tick as its file gave it.
 *
 * @param market null where the file alone cannot tell
 * @param instrument what a price tick is about, where the file alone can tell
 */
record Entry(Tick tick, @Nullable MarketId market, @Nullable Instrument instrument, long line) {}
