package io.volgrid.node.derived;

import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.derived.PoolTicks;
import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.feed.FeedPort;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads a pool's members by following their stored logs. */
final class PoolSource implements CutSource {
    private final Pool pool;
    private final Grid grid;
    private final long closedMillis;
    private final PoolTicks ticks;
    private final LateMemberPolicy patience;
    private final Map<MarketId, Grid.Follower> followers = new HashMap<>();
    private final Map<MarketId, PoolTicks.Books> atCut = new HashMap<>();
    private long cutMillis = Millis.NEVER;

    PoolSource(Pool pool, FeedPort port) {
        this(pool, port.grid(), port.closedMillis());
    }

    private PoolSource(Pool pool, Grid grid, long closedMillis) {
        this.pool = pool;
        this.grid = grid;
        this.closedMillis = closedMillis;
        ticks = new PoolTicks(pool);
        patience = new LateMemberPolicy(pool.waitMillis(), grid);
    }

    @Override
    public List<Tick> nextCut() {
        if (cutMillis == Millis.NEVER) {
            cutMillis = closedMillis == Millis.NEVER ? firstCutOfAll() : resume();
            if (cutMillis == Millis.NEVER) {
                return List.of();
            }
        }
        for (MarketId member : pool.members()) {
            if (!atCut.containsKey(member)) {
                follower(member).advanceTo(cutMillis).ifPresent(engine -> {
                    atCut.put(member, ticks.read(engine, cutMillis));
                    patience.moved(member);
                });
            }
        }
        boolean goesOn = !atCut.isEmpty()
                && pool.members().stream()
                        .allMatch(member -> atCut.containsKey(member) || patience.givesUpOn(member, cutMillis));
        if (!goesOn) {
            return List.of();
        }
        List<Tick> cut = ticks.takeCut(
                cutMillis,
                pool.members().stream()
                        .map(member -> atCut.getOrDefault(member, PoolTicks.Books.ABSENT))
                        .toList());
        atCut.clear();
        cutMillis += pool.intervalMillis();
        return cut;
    }

    @Override
    public void afterFault() {
        patience.restart();
    }

    @Override
    public CutSource restartedAfter(long lastClosedMillis) {
        return new PoolSource(pool, grid, lastClosedMillis);
    }

    private long firstCutOfAll() {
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

    /** Only changes are sent, so the quotes that were sent before the restart must be known again. */
    private long resume() {
        Optional<MarketEngine> own = grid.follow(pool.market()).advanceTo(closedMillis);
        own.ifPresent(ticks::resumeFrom);
        return own.isPresent() ? Millis.ceil(closedMillis + 1, pool.intervalMillis()) : Millis.NEVER;
    }

    private Grid.Follower follower(MarketId member) {
        return followers.computeIfAbsent(member, grid::follow);
    }
}
