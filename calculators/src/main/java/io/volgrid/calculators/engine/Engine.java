package io.volgrid.calculators.engine;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketTick;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/**
 * Calculates the indices of any number of markets from their ticks, on the calling thread. Immutable.
 *
 * <pre>{@code
 * Engine engine = Engine.of(IndexPlan.builder().only("btc-bitvol-30d").every(Duration.ofMinutes(5)).build());
 * engine.replay(ticks, value -> System.out.println(value.index() + " " + value.rounded()));
 * }</pre>
 *
 * <p>A value's id omits the venue, unless the index was asked for with one, is a pool's, or the ticks come from
 * several venues.
 */
public final class Engine {
    private final IndexPlan plan;
    private final FailureListener onFailure;

    private Engine(IndexPlan plan, FailureListener onFailure) {
        this.plan = plan;
        this.onFailure = onFailure;
    }

    /** {@return an engine for the default indices: five methods at their default tenors, once a second} */
    public static Engine withDefaults() {
        return of(IndexPlan.builder().build());
    }

    /** {@return an engine for the plan's indices} It prints a method's exceptions on standard error. */
    public static Engine of(IndexPlan plan) {
        return new Engine(plan, FailureListener.PRINT);
    }

    /** {@return a copy that reports a method's exceptions to this listener, and not on standard error} */
    public Engine onFailure(FailureListener listener) {
        return new Engine(plan, listener);
    }

    /**
     * {@return each index's value at the latest time of any tick, market by market}
     *
     * @throws BadInputException as {@link SingleCut#accept} and {@link SingleCut#close} do
     */
    public List<IndexValue> calculate(Iterable<MarketTick> ticks) {
        SingleCut cut = cutAtEnd();
        ticks.forEach(cut::accept);
        return cut.close().stream().map(SingleCut.Result::value).toList();
    }

    /**
     * Outputs one value for each index and each cut, from its market's first tick to the latest tick of any market.
     *
     * @throws BadInputException as {@link Replay#accept} and {@link Replay#finish} do
     */
    public void replay(Iterable<MarketTick> ticks, Consumer<IndexValue> out) {
        Replay replay = startReplay(out);
        ticks.forEach(replay::accept);
        replay.finish();
    }

    /**
     * Starts a replay of recorded ticks. It buffers its first 10,000 values, so that their ids and order can take
     * account of markets and venues that appear later.
     */
    public Replay startReplay(Consumer<IndexValue> out) {
        return new Replay(markets(), out, true);
    }

    /** Starts a replay of ticks as they happen. A cut is output as soon as every market has closed it. */
    public Replay startLive(Consumer<IndexValue> out) {
        return new Replay(markets(), out, false);
    }

    /** Starts a single cut at the latest time of any tick that it will be given. */
    public SingleCut cutAtEnd() {
        return new SingleCut(markets(), null);
    }

    /** Starts a single cut at the given time. Later ticks are ignored. */
    public SingleCut cutAt(Instant time) {
        return new SingleCut(markets(), time.toEpochMilli());
    }

    private Markets markets() {
        return new Markets(plan, onFailure);
    }
}
