package io.volgrid.calculators.state;

import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** A queue of ticks that arrived before their cut opened. They are taken by cut, and within a cut in log order. */
final class WaitingTicks {
    private record Waiting(long position, Tick tick) {}

    private final PriorityQueue<Waiting> byDueTime = new PriorityQueue<>(
            Comparator.comparingLong(waiting -> waiting.tick().dueMillis()));
    private long added;

    void add(Tick tick) {
        byDueTime.add(new Waiting(added++, tick));
    }

    long earliestDueMillis() {
        Waiting earliest = byDueTime.peek();
        return earliest == null ? Long.MAX_VALUE : earliest.tick().dueMillis();
    }

    List<Tick> takeDue(long cutMillis) {
        List<Waiting> due = new ArrayList<>();
        while (earliestDueMillis() <= cutMillis) {
            due.add(byDueTime.remove());
        }
        return inLogOrder(due);
    }

    List<Tick> all() {
        return inLogOrder(byDueTime);
    }

    private static List<Tick> inLogOrder(Collection<Waiting> ticks) {
        return ticks.isEmpty()
                ? List.of()
                : ticks.stream()
                        .sorted(Comparator.comparingLong(Waiting::position))
                        .map(Waiting::tick)
                        .toList();
    }
}
