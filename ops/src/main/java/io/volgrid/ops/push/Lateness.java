package io.volgrid.ops.push;

import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;

/** Compares one file's ticks for one market with the cuts that the market has closed. */
final class Lateness {
    private final MarketTime market;
    private long latestMillis = Millis.NEVER;
    private long storedThroughMillis = Millis.NEVER;
    private long lastQuoteMillis = Millis.NEVER;
    private long lateTicks;

    Lateness(MarketTime market) {
        this.market = market;
    }

    void add(Tick tick) {
        Tick plain = tick.unpinned();
        latestMillis = Math.max(latestMillis, tick.dueMillis());
        if (plain instanceof Tick.Quote || plain instanceof Tick.Book) {
            lastQuoteMillis = Math.max(lastQuoteMillis, tick.dueMillis());
        }
        // A clock tick is not stored, and a rates file gives each push the curves of the days before it.
        if (tick.dueMillis() <= market.closedMillis()
                && !(plain instanceof Tick.Clock || plain instanceof Tick.Rates)) {
            lateTicks++;
        }
    }

    /** The market holds the ticks so far, so only those that follow are new. */
    void markStored() {
        storedThroughMillis = latestMillis;
        lastQuoteMillis = Millis.NEVER;
        lateTicks = 0;
    }

    MarketTime market() {
        return market;
    }

    /** The latest time among the file's ticks that the market holds. */
    long storedThroughMillis() {
        return storedThroughMillis;
    }

    long lastQuoteMillis() {
        return lastQuoteMillis;
    }

    boolean hasOnlyStaleQuotes() {
        return lastQuoteMillis != Millis.NEVER && lastQuoteMillis < market.staleBeforeMillis();
    }

    long lateTicks() {
        return lateTicks;
    }
}
