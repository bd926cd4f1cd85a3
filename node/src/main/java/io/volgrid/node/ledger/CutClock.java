package io.volgrid.node.ledger;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.stored.LedgerSnapshot;
import org.jspecify.annotations.Nullable;

/** Tracks, from a log's entries, the time through which cuts are closed and when the next cut can be. */
public final class CutClock {
    private long closedMillis;
    private long latestMillis;
    private long maxIntervalMillis;

    // Cuts and samples fall on multiples of the step. After a change of settings, laterStep applies from switchMillis.
    private long stepMillis;
    private long laterStepMillis;
    private long switchMillis;

    CutClock(LedgerSnapshot.Times times) {
        closedMillis = times.closedMillis();
        latestMillis = times.latestMillis();
        stepMillis = times.stepMillis();
        laterStepMillis = times.laterStepMillis();
        switchMillis = times.switchMillis();
        maxIntervalMillis = times.longestIntervalMillis();
    }

    LedgerSnapshot.Times times() {
        return new LedgerSnapshot.Times(
                closedMillis, latestMillis, stepMillis, laterStepMillis, switchMillis, maxIntervalMillis);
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

    long maxIntervalMillis() {
        return maxIntervalMillis;
    }

    /** The first time after {@link #closedMillis} at which any index can have a cut or take a sample. */
    public long nextStepMillis() {
        return Millis.ceil(closedMillis + 1, stepMillis);
    }

    /** The single entry that closes all cuts up to the time; null if there is no open cut that early. */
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
            // The cut at which the new intervals take effect still falls on the old ones, so keep both until then.
            laterStepMillis = closedMillis < switchMillis ? laterStepMillis : 0;
            switchMillis = Math.max(switchMillis, Math.max(entry.dueMillis(), closedMillis) + maxIntervalMillis);
            for (IndexSpec index : change.settings().indices()) {
                laterStepMillis = gcd(laterStepMillis, index.intervalMillis());
                laterStepMillis = gcd(laterStepMillis, Methods.configure(index).sampleMillis(index.intervalMillis()));
                maxIntervalMillis = Math.max(maxIntervalMillis, index.intervalMillis());
            }
            stepMillis = gcd(stepMillis, laterStepMillis);
        }
    }

    private static long gcd(long a, long b) {
        return b == 0 ? a : gcd(b, a % b);
    }
}
