package io.volgrid.calculators.engine;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;

/** One market of an {@link Engine}: its calculation, and which of its indices are output. */
final class RunningMarket {
    final MarketId id;
    final MarketEngine engine;
    final boolean isDerived;
    private final long firstCutMillis;
    private IndexPlan.Selection selection;

    RunningMarket(MarketId id, IndexPlan.Selection selection, long startMillis, boolean isDerived) {
        this.id = id;
        this.selection = selection;
        this.isDerived = isDerived;
        engine = new MarketEngine(id, selection.settings(), startMillis);
        firstCutMillis = engine.market().openMillis();
    }

    boolean countsTowardFirstCut(Tick tick) {
        return engine.market().openMillis() == firstCutMillis && tick.dueMillis() <= firstCutMillis;
    }

    IndexPlan.Selection selection() {
        return selection;
    }

    boolean shows(String index) {
        return selection.shown().containsKey(index);
    }

    /** The index's position in the market's settings. */
    int positionOf(String index) {
        return selection.settings().indices().stream()
                .map(spec -> spec.id(id))
                .toList()
                .indexOf(index);
    }

    void reselect(IndexPlan.Selection next, long timeMillis) {
        selection = next;
        engine.accept(new Tick.Settings(timeMillis, next.settings()));
    }
}
