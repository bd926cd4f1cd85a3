package io.volgrid.ops.push;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;

/** Counts one file's late ticks for one market: those due at a cut that the market has already closed. */
final class Lateness {
    private final MarketTime market;
    private long latestMillis = Millis.NEVER;

    /** The latest time among the file's ticks that are already stored. */
    long storedThroughMillis = Millis.NEVER;

    long lastQuoteMillis = Millis.NEVER;
    long lateTicks;

    Lateness(MarketTime market) {
        this.market = market;
    }

    void add(Tick tick) {
        Tick plain = tick.unpinned();
        latestMillis = Math.max(latestMillis, tick.dueMillis());
        if (plain instanceof Tick.Quote || plain instanceof Tick.Book) {
            lastQuoteMillis = Math.max(lastQuoteMillis, tick.dueMillis());
        }
        // Never late: a clock tick is not stored, and a rates file repeats earlier days' curves in every push.
        if (tick.dueMillis() <= market.closedMillis()
                && !(plain instanceof Tick.Clock || plain instanceof Tick.Rates)) {
            lateTicks++;
        }
    }

    /** Records that the ticks added so far are already stored, so only later ones count. */
    void markStored() {
        storedThroughMillis = latestMillis;
        lastQuoteMillis = Millis.NEVER;
        lateTicks = 0;
    }

    boolean hasOnlyStaleQuotes() {
        return lastQuoteMillis != Millis.NEVER && lastQuoteMillis < market.staleBeforeMillis();
    }
}
