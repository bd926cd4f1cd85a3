package io.volgrid.ops.bench;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.ops.sim.SimSpec;
import io.volgrid.ops.sim.Simulator;
import io.volgrid.protocol.Retiming;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** A few seconds of simulated ticks, repeated with new times, so that a measurement excludes the simulator. */
final class TickLoop {
    /** The start time of the markets that run on the ticks clock. */
    static final long START_MILLIS = Instant.parse("2025-01-06T00:00:00Z").toEpochMilli();

    final MarketId market;
    final long stepMillis;

    private final List<Tick> opening;
    private final List<List<Tick>> steps = new ArrayList<>();

    TickLoop(SimSpec spec, long lengthMillis) {
        this(spec, spec.stepMillis(), lengthMillis);
    }

    /** Plays the spec's steps {@code stepMillis} apart, however far each one moves the simulated market. */
    TickLoop(SimSpec spec, long stepMillis, long lengthMillis) {
        market = spec.market();
        this.stepMillis = stepMillis;
        Simulator simulator = new Simulator(spec);
        opening = simulator.step();
        for (long millis = 0; millis < lengthMillis; millis += stepMillis) {
            steps.add(simulator.step());
        }
    }

    /** A simulated market with one level a side. */
    static SimSpec spec(String venue, String asset, long startMillis, int options, int quotesPerSecond) {
        return SimSpec.of(new MarketId(venue, asset), 1, startMillis)
                .withOptions(options)
                .withTicksPerSecond(quotesPerSecond)
                .withDepth(1);
    }

    /** The market sim-btc, starting at {@link #START_MILLIS}. */
    static SimSpec btcSpec(int options, int quotesPerSecond) {
        return spec("sim", "btc", START_MILLIS, options, quotesPerSecond);
    }

    /** The first book of every option, at the given time. */
    List<Tick> opening(long timeMillis) {
        return opening.stream().map(tick -> retime(timeMillis, tick, 0)).toList();
    }

    List<Tick> step(long number, long timeMillis) {
        List<Tick> recorded = steps.get((int) (number % steps.size()));
        List<Tick> ticks = new ArrayList<>(recorded.size());
        for (Tick tick : recorded) {
            ticks.add(retime(timeMillis, tick, number / steps.size()));
        }
        return ticks;
    }

    private static Tick retime(long time, Tick tick, long lap) {
        // Give each lap its own trade ids, since a recently seen id is dropped as a duplicate.
        if (tick instanceof Tick.Trade trade) {
            String id = lap + "-" + trade.id();
            return new Tick.Trade(time, trade.instrument(), trade.price(), trade.size(), id, trade.block(), false);
        }
        return Retiming.at(time, tick);
    }
}
