package io.volgrid.node.ledger;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.stored.LedgerSnapshot;
import org.jspecify.annotations.Nullable;

/** Follows a log's entries to know how far its cuts are closed, and where the next may fall. */
public final class CutClock {
    private long closedMillis;
    private long latestMillis;
    private long stepMillis;
    private long laterStepMillis;
    private long switchMillis;
    private long longestIntervalMillis;

    CutClock(LedgerSnapshot.Times times) {
        closedMillis = times.closedMillis();
        latestMillis = times.latestMillis();
        stepMillis = times.stepMillis();
        laterStepMillis = times.laterStepMillis();
        switchMillis = times.switchMillis();
        longestIntervalMillis = times.longestIntervalMillis();
    }

    LedgerSnapshot.Times times() {
        return new LedgerSnapshot.Times(
                closedMillis, latestMillis, stepMillis, laterStepMillis, switchMillis, longestIntervalMillis);
    }

    public boolean isStarted() {
        return stepMillis > 0;
    }

    public long closedMillis() {
        return closedMillis;
    }

    public long latestMillis() {
        return latestMillis;
    }

    long longestIntervalMillis() {
        return longestIntervalMillis;
    }

    /** The first time after the closed ones at which any index can have a cut, or take a sample. */
    public long nextStepMillis() {
        return Millis.ceil(closedMillis + 1, stepMillis);
    }

    /** The entry that closes all cuts up to the time, however many; null if none is open that far. */
    Tick.@Nullable Clock closing(long throughMillis) {
        return isStarted() && throughMillis >= nextStepMillis()
                ? new Tick.Clock(Millis.floor(throughMillis, stepMillis))
                : null;
    }

    void observe(Tick entry) {
        latestMillis = Math.max(latestMillis, entry.dueMillis());
        if (entry instanceof Tick.Clock) {
            closedMillis = entry.timeMillis();
            if (closedMillis >= switchMillis) {
                stepMillis = laterStepMillis;
            }
        } else if (entry.unpinned() instanceof Tick.Settings change) {
            if (!isStarted()) {
                closedMillis = entry.dueMillis() - 1;
            }
            // The old intervals still place the cut at which the new ones take over.
            laterStepMillis = closedMillis < switchMillis ? laterStepMillis : 0;
            switchMillis = Math.max(switchMillis, Math.max(entry.dueMillis(), closedMillis) + longestIntervalMillis);
            for (IndexSpec index : change.settings().indices()) {
                laterStepMillis = commonDivisor(laterStepMillis, index.intervalMillis());
                laterStepMillis =
                        commonDivisor(laterStepMillis, Methods.configure(index).sampleMillis(index.intervalMillis()));
                longestIntervalMillis = Math.max(longestIntervalMillis, index.intervalMillis());
            }
            stepMillis = commonDivisor(stepMillis, laterStepMillis);
        }
    }

    private static long commonDivisor(long a, long b) {
        return b == 0 ? a : commonDivisor(b, a % b);
    }
}
