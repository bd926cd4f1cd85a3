package io.volgrid.protocol.venue.deribit;

import io.volgrid.calculators.model.Instrument;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Counts one asset's open and closed options, to tell whether enough of its chain trades for an index. */
final class OptionStates {
    private static final int OPTIONS_PER_CLOSED = 20;
    private static final int MIN_CLOSED_TO_STOP = 10;

    enum State {
        OPEN,
        /** Cannot trade, and has a price that is going stale. */
        CLOSED,
        /** Cannot trade, and has never had a price, such as a new listing before its launch. */
        UNPRICED,
        DELIVERED
    }

    private final NavigableMap<Instrument, State> states =
            new TreeMap<>(Comparator.comparingLong(Instrument::expiryMillis).thenComparing(Instrument::name));
    private final Map<State, Integer> counts = new EnumMap<>(State.class);

    /** True if the option is new, or was in another state. */
    boolean put(Instrument option, State state) {
        if (states.get(option) == state) {
            return false;
        }
        remove(option);
        if (state != State.DELIVERED) {
            states.put(option, state);
            counts.merge(state, 1, Integer::sum);
        }
        return true;
    }

    void remove(Instrument option) {
        State state = states.remove(option);
        if (state != null) {
            counts.merge(state, -1, Integer::sum);
        }
    }

    void expire(long timeMillis) {
        while (!states.isEmpty() && states.firstKey().expiryMillis() <= timeMillis) {
            remove(states.firstKey());
        }
    }

    /** False if no option is open, if most are closed, or if at least ten and at least one in twenty are closed. */
    boolean canTrade() {
        int open = counts.getOrDefault(State.OPEN, 0);
        int closed = counts.getOrDefault(State.CLOSED, 0);
        return states.isEmpty()
                || (open > 0
                        && closed <= open
                        && closed < Math.max(MIN_CLOSED_TO_STOP, (open + closed) / OPTIONS_PER_CLOSED));
    }
}
