package io.volgrid.node.derived;

import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.derived.PoolTicks;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads a pool's members by following their stored logs. */
final class PoolSource implements DerivedFeed.CutSource {
    private final Pool pool;
    private final Grid grid;
    private final long closedMillis;
    private final PoolTicks ticks;
    private final LateMemberPolicy latePolicy;
    private final Map<MarketId, Grid.Follower> followers = new HashMap<>();
    private final Map<MarketId, PoolTicks.Books> booksAtCut = new HashMap<>();
    private long cutMillis = Millis.NEVER;

    PoolSource(Pool pool, Grid grid, long closedMillis) {
        this.pool = pool;
        this.grid = grid;
        this.closedMillis = closedMillis;
        ticks = new PoolTicks(pool);
        latePolicy = new LateMemberPolicy(pool.waitMillis(), grid);
    }

    @Override
    public List<Tick> nextCut() {
        if (cutMillis == Millis.NEVER) {
            cutMillis = closedMillis == Millis.NEVER ? firstCommonCut() : resume();
            if (cutMillis == Millis.NEVER) {
                return List.of();
            }
        }
        for (MarketId member : pool.members()) {
            if (!booksAtCut.containsKey(member)) {
                follower(member).advanceTo(cutMillis).ifPresent(engine -> {
                    booksAtCut.put(member, ticks.read(engine, cutMillis));
                    latePolicy.onProgress(member);
                });
            }
        }
        boolean ready = !booksAtCut.isEmpty()
                && pool.members().stream()
                        .allMatch(member -> booksAtCut.containsKey(member) || latePolicy.givesUpOn(member, cutMillis));
        if (!ready) {
            return List.of();
        }
        List<Tick> cut = ticks.takeCut(
                cutMillis,
                pool.members().stream()
                        .map(member -> booksAtCut.getOrDefault(member, PoolTicks.Books.ABSENT))
                        .toList());
        booksAtCut.clear();
        cutMillis += pool.intervalMillis();
        return cut;
    }

    @Override
    public void restartWait() {
        latePolicy.restart();
    }

    private long firstCommonCut() {
        long startMillis = Millis.NEVER;
        for (MarketId member : pool.members()) {
            OptionalLong start = follower(member).startMillis();
            if (start.isEmpty()) {
                return Millis.NEVER;
            }
            startMillis = Math.max(startMillis, start.getAsLong());
        }
        return Millis.ceil(startMillis, pool.intervalMillis());
    }

    /** Reloads the quotes that were sent before the restart, because only changes are sent. Returns the next cut. */
    private long resume() {
        Optional<MarketEngine> own = grid.follow(pool.market()).advanceTo(closedMillis);
        own.ifPresent(ticks::resumeFrom);
        return own.isPresent() ? Millis.ceil(closedMillis + 1, pool.intervalMillis()) : Millis.NEVER;
    }

    private Grid.Follower follower(MarketId member) {
        return followers.computeIfAbsent(member, grid::follow);
    }
}
