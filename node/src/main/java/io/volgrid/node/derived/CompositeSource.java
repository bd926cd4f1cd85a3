package io.volgrid.node.derived;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.CompositeTicks;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Series;
import io.volgrid.node.feed.FeedPort;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads a composite's members from their stored history. */
final class CompositeSource implements CutSource {
    private static final int PAGE_VALUES = 2_000;

    private final Composite composite;
    private final Grid grid;
    private final CompositeTicks ticks;
    private final LateMemberPolicy patience;
    private final Map<String, MarketId> markets = new LinkedHashMap<>();
    private final Map<String, Long> readMillis = new HashMap<>();

    CompositeSource(Composite composite, FeedPort port) {
        this(composite, port.grid(), port.closedMillis());
    }

    private CompositeSource(Composite composite, Grid grid, long closedMillis) {
        this.composite = composite;
        this.grid = grid;
        ticks = new CompositeTicks(composite, closedMillis);
        patience = new LateMemberPolicy(composite.waitMillis(), grid);
        composite.members().forEach(member -> markets.put(member.id(), member.market()));
    }

    @Override
    public List<Tick> nextCut() {
        if (ticks.nextCutMillis() == Millis.NEVER) {
            markets.keySet().stream().filter(id -> !readMillis.containsKey(id)).forEach(id -> read(id, 1));
        }
        long cutMillis = ticks.nextCutMillis();
        if (cutMillis == Millis.NEVER) {
            return List.of();
        }
        boolean hasRead = true;
        while (hasRead) {
            hasRead = false;
            for (String id : ticks.late()) {
                hasRead |= read(id, PAGE_VALUES);
            }
        }
        List<String> late = ticks.late();
        boolean goesOn = late.size() < markets.size()
                && late.stream().allMatch(id -> patience.givesUpOn(Objects.requireNonNull(markets.get(id)), cutMillis));
        return goesOn ? ticks.takeCut() : List.of();
    }

    @Override
    public void afterFault() {
        patience.restart();
    }

    @Override
    public CutSource restartedAfter(long closedMillis) {
        return new CompositeSource(composite, grid, closedMillis);
    }

    /** Reads on in a member's history, and says whether there was anything. */
    private boolean read(String id, int limit) {
        Series series = grid.index(id).orElse(null);
        if (series == null) {
            return false;
        }
        long latestMillis = series.latest().timeMillis();
        long lastReadMillis = readMillis.getOrDefault(id, -1L);
        long fromMillis = Math.max(lastReadMillis + 1, ticks.nextCutMillis());
        if (latestMillis < fromMillis) {
            return false;
        }
        List<IndexValue> values = grid.history(series, fromMillis, latestMillis, 0, limit)
                .toCompletableFuture()
                .join();
        for (IndexValue value : values) {
            ticks.offer(value.named(id));
            readMillis.put(id, value.untilMillis());
            patience.moved(series.market());
        }
        return !values.isEmpty();
    }
}
