package io.volgrid.ops.chaos;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;

/** The harm that a run can do. */
public enum Fault {
    KILL_OLDEST,
    KILL_MARKET_NODE,
    KILL_ALL,
    PAUSE,
    PARTITION,
    STOP,
    ROLLING_RESTART,
    JOIN,
    DATABASE_RESTART,
    DATABASE_READ_ONLY;

    /** So many faults, in rounds that each hold every chosen kind once, in an order that the seed decides. */
    public static List<Fault> plan(long seed, int count, List<Fault> kinds) {
        Random random = new Random(seed);
        List<Fault> plan = new ArrayList<>();
        while (plan.size() < count) {
            List<Fault> round = new ArrayList<>(kinds);
            Collections.shuffle(round, random);
            plan.addAll(round);
        }
        return List.copyOf(plan.subList(0, count));
    }

    public String code() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
