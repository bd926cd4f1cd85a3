package io.volgrid.calculators.state;

import io.volgrid.calculators.model.Instrument;
import java.util.List;

/**
 * The work of closing a cut, or a run of silent cuts.
 *
 * @param throughMillis the cut, or the last cut of the run
 * @param changed the instruments whose prices or expiry changed since the previous plan
 * @param expiries the expiries that have a change or a request
 * @param droppedInstruments instruments that have expired; their state can be deleted
 */
public record CutPlan(
        long throughMillis,
        List<Change> changed,
        List<ExpiryCut> expiries,
        List<IndexCut> indices,
        List<String> droppedInstruments,
        List<Long> droppedExpiries) {
    /** An instrument and the expiries that need its prices: an option's own, or all that use a future. */
    public record Change(Instrument instrument, List<Long> expiries) {}
}
