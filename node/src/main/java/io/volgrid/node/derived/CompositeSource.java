package io.volgrid.node.derived;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.CompositeTicks;
import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Series;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Reads a composite's members from their stored history. */
final class CompositeSource implements DerivedFeed.CutSource {
    private static final int VALUES_PER_PAGE = 2_000;

    private final Grid grid;
    private final CompositeTicks ticks;
    private final LateMemberPolicy latePolicy;
    private final Map<String, MarketId> markets = new LinkedHashMap<>();
    private final Map<String, Long> readMillis = new HashMap<>();

    CompositeSource(Composite composite, Grid grid, long closedMillis) {
        this.grid = grid;
        ticks = new CompositeTicks(composite, closedMillis);
        latePolicy = new LateMemberPolicy(composite.waitMillis(), grid);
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
                hasRead |= read(id, VALUES_PER_PAGE);
            }
        }
        List<String> late = ticks.late();
        boolean ready = late.size() < markets.size()
                && late.stream()
                        .allMatch(id -> latePolicy.givesUpOn(Objects.requireNonNull(markets.get(id)), cutMillis));
        return ready ? ticks.takeCut() : List.of();
    }

    @Override
    public void restartWait() {
        latePolicy.restart();
    }

    /** Reads the next values of a member's history. Returns false if there are none. */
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
        List<IndexValue> values = grid.readHistory(series, fromMillis, latestMillis, limit);
        for (IndexValue value : values) {
            ticks.offer(value.named(id));
            readMillis.put(id, value.untilMillis());
            latePolicy.onProgress(series.market());
        }
        return !values.isEmpty();
    }
}
