package io.volgrid.node.derived;

import io.volgrid.calculators.model.Tick;
import java.util.List;

/** Makes a derived market's ticks, a cut at a time. It blocks, and may be asked again after it has thrown. */
interface CutSource {
    /** The next cut's ticks, ending with its clock; empty while a member is awaited. */
    List<Tick> nextCut();

    /** The cluster could not be read, so the time until now says nothing of any member. */
    void afterFault();

    /** A new source that carries on after the given closed cut, with nothing remembered of this one's later cuts. */
    CutSource restartedAfter(long closedMillis);
}
