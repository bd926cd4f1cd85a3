package io.volgrid.ops.bench;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.MarketStatus;
import io.volgrid.node.api.Refusal;
import io.volgrid.ops.harness.LabFailure;
import io.volgrid.ops.harness.Timing;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletionException;

/** Feeds one market as push and live feeds do: one batch at a time, with a key, retried until it is stored. */
final class MarketFeeder {
    private static final long RETRY_MILLIS = 10;

    private final Grid grid;
    private final MarketId market;
    private final long ticksBefore;
    private long ticks;
    private long timeMillis;
    private long steps;

    MarketFeeder(Grid grid, MarketId market) {
        this.grid = grid;
        this.market = market;
        ticksBefore = grid.markets().contains(market) ? status().ticks() : 0;
    }

    /** Creates a market on the ticks clock, from the loop's opening books. */
    static MarketFeeder open(Grid grid, MarketId market, TickLoop loop) {
        MarketFeeder feeder = new MarketFeeder(grid, market);
        feeder.store(loop.opening(TickLoop.START_MILLIS));
        feeder.finish();
        return feeder;
    }

    static Grid.Batch keyed(List<Tick> ticks) {
        return new Grid.Batch(ticks, UUID.randomUUID().toString(), "", List.of());
    }

    void store(List<Tick> batchTicks) {
        Grid.Batch batch = keyed(batchTicks);
        Timing.await("a batch is stored", () -> tryToStore(batch));
        for (Tick tick : batchTicks) {
            ticks += tick instanceof Tick.Clock ? 0 : 1;
        }
        timeMillis = batchTicks.get(batchTicks.size() - 1).timeMillis();
    }

    /** Stores the loop's next steps as one batch. */
    void storeSteps(TickLoop loop, int count) {
        List<Tick> batch = new ArrayList<>();
        for (int step = 1; step <= count; step++) {
            batch.addAll(loop.step(steps++, timeMillis + step * loop.stepMillis));
        }
        store(batch);
    }

    /** Closes the last cut, waits until it is published, and checks that no tick was lost. */
    void finish() {
        store(List.of(new Tick.Clock(timeMillis)));
        Timing.await(market + " has published", () -> {
            MarketStatus status = status();
            return status.publishedMillis() >= status.closedMillis();
        });
        // A new market's log starts with its settings, which count as a tick.
        long stored = status().ticks() - Math.max(1, ticksBefore);
        LabFailure.unless(stored == ticks, market + " acknowledged " + ticks + " ticks, but holds " + stored);
    }

    long ticks() {
        return ticks;
    }

    long timeMillis() {
        return timeMillis;
    }

    MarketStatus status() {
        return grid.status(market).toCompletableFuture().join();
    }

    /** Fails unless the latest cut has a calculated value. Without one, the run measured an idle market. */
    void requireValues() {
        LabFailure.unless(
                grid.indices().stream()
                        .anyMatch(series -> series.market().equals(market)
                                && series.latest().status() == IndexValue.Status.CALCULATED),
                market + " calculated nothing");
    }

    private boolean tryToStore(Grid.Batch batch) {
        try {
            grid.append(market, batch).toCompletableFuture().join();
            return true;
        } catch (CompletionException e) {
            Refusal refusal = Refusal.from(e);
            if (refusal.kind() == Refusal.Kind.INTERNAL) {
                throw refusal;
            }
            LabFailure.unless(refusal.isRetryable(), String.valueOf(refusal.getMessage()));
            Timing.pauseMillis(RETRY_MILLIS);
            return false;
        }
    }
}
