package io.volgrid.calculators.engine;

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
 * <p>An index is named without its venue, unless it was asked for with one or the ticks come from several.
 */
public final class Engine {
    private final IndexPlan plan;

    private final FailureListener onFailure;

    private Engine(IndexPlan plan, FailureListener onFailure) {
        this.plan = plan;
        this.onFailure = onFailure;
    }

    /** Each method at its usual tenor, once a second, for every market. */
    public static Engine withDefaults() {
        return of(IndexPlan.builder().build());
    }

    public static Engine of(IndexPlan plan) {
        return new Engine(plan, FailureListener.PRINT);
    }

    /** An engine that reports a method's exceptions to this listener, and not on standard error. */
    public Engine onFailure(FailureListener listener) {
        return new Engine(plan, listener);
    }

    /** Each index's value at the last tick's time. */
    public List<IndexValue> calculate(Iterable<MarketTick> ticks) {
        SingleCut cut = cutAtEnd();
        ticks.forEach(cut::accept);
        return cut.close().stream().map(SingleCut.Result::value).toList();
    }

    /** Gives one value for each index and each cut from its market's first tick to the last tick of all. */
    public void replay(Iterable<MarketTick> ticks, Consumer<IndexValue> out) {
        Replay replay = startReplay(out);
        ticks.forEach(replay::accept);
        replay.finish();
    }

    /** A series for recorded ticks. It holds its first values back, to see the markets and venues that follow. */
    public Replay startReplay(Consumer<IndexValue> out) {
        return new Replay(markets(), out, true);
    }

    /** A series for ticks as they happen: a cut is given out as soon as every market has closed it. */
    public Replay startLive(Consumer<IndexValue> out) {
        return new Replay(markets(), out, false);
    }

    /** One cut at the time of the last tick. */
    public SingleCut cutAtEnd() {
        return new SingleCut(markets(), null);
    }

    /** One cut at the time. Later ticks are ignored. */
    public SingleCut cutAt(Instant time) {
        return new SingleCut(markets(), time.toEpochMilli());
    }

    private Markets markets() {
        return new Markets(plan, onFailure);
    }
}
