package io.volgrid.ops.chaos;

import io.volgrid.calculators.model.Spelling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;

/** The faults that a run can inject. */
enum Fault {
    KILL_OLDEST,
    KILL_MARKET_NODE,
    KILL_ALL,
    PAUSE,
    PARTITION,
    STOP,
    ROLLING_RESTART,
    JOIN,
    DATABASE_RESTART,
    DATABASE_READ_ONLY,
    STOP_TWO,
    DATABASE_PAUSE,
    NODE_WITHOUT_DATABASE,
    LAGGING_REPLICA,
    DAMAGED_CHECKPOINT,
    SLOW_READERS;

    /** Returns {@code count} faults, in rounds that each have every given kind once, shuffled by the seed. */
    static List<Fault> plan(long seed, int count, List<Fault> kinds) {
        Random random = new Random(seed);
        List<Fault> plan = new ArrayList<>();
        while (plan.size() < count) {
            List<Fault> round = new ArrayList<>(kinds);
            Collections.shuffle(round, random);
            plan.addAll(round);
        }
        return List.copyOf(plan.subList(0, count));
    }

    static Fault parse(String code) {
        List<String> codes = Stream.of(values()).map(Fault::code).toList();
        if (!codes.contains(code)) {
            throw Spelling.unknown("fault", code, codes);
        }
        return values()[codes.indexOf(code)];
    }

    String code() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
