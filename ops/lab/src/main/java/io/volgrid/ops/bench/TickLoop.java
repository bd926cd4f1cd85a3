package io.volgrid.ops.bench;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.protocol.Retiming;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Some seconds of a simulated market, played in a loop with new times, so that simulating costs a run nothing. */
final class TickLoop {
    /** Where markets on the ticks clock start. */
    static final long PAST_MILLIS = Instant.parse("2025-01-06T00:00:00Z").toEpochMilli();

    final MarketId market;
    final long stepMillis;

    private final List<Tick> opening;
    private final List<List<Tick>> steps = new ArrayList<>();

    TickLoop(SimSpec spec, long lengthMillis) {
        this(spec, spec.stepMillis(), lengthMillis);
    }

    /** With the spec's steps played at another pace. */
    TickLoop(SimSpec spec, long stepMillis, long lengthMillis) {
        market = spec.market();
        this.stepMillis = stepMillis;
        Simulator simulator = new Simulator(spec);
        opening = simulator.step();
        for (long millis = 0; millis < lengthMillis; millis += stepMillis) {
            steps.add(simulator.step());
        }
    }

    /** A market of its own for each name, with one level a side. */
    static SimSpec spec(String venue, String asset, long startMillis, int options, int quotesPerSecond) {
        return SimSpec.of(new MarketId("sim" + venue, asset), 1, startMillis)
                .withOptions(options)
                .withTicksPerSecond(quotesPerSecond)
                .withDepth(1);
    }

    /** Every option's first book. */
    List<Tick> opening(long timeMillis) {
        return opening.stream().map(tick -> at(timeMillis, tick, 0)).toList();
    }

    List<Tick> step(long number, long timeMillis) {
        List<Tick> recorded = steps.get((int) (number % steps.size()));
        List<Tick> ticks = new ArrayList<>(recorded.size());
        for (Tick tick : recorded) {
            ticks.add(at(timeMillis, tick, number / steps.size()));
        }
        return ticks;
    }

    private static Tick at(long time, Tick tick, long lap) {
        // A trade whose id was seen lately would be ignored.
        if (tick instanceof Tick.Trade trade) {
            return new Tick.Trade(
                    time,
                    trade.instrument(),
                    trade.price(),
                    trade.size(),
                    lap + "-" + trade.id(),
                    trade.block(),
                    false);
        }
        return Retiming.at(time, tick);
    }
}
