package io.volgrid.calculators.engine;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import java.util.HashSet;
import java.util.Set;

/** One market of an {@link Engine}: its calculation, and which of its indices are wanted. */
final class RunningMarket {
    private static final int NEAR_LIMIT = 1_000;

    final MarketId id;
    final MarketEngine engine;
    final boolean isDerived;
    private final int mostInstruments;
    private final Set<String> countedNames = new HashSet<>();
    private IndexPlan.Selection selection;

    /** How many more ticks cannot pass the limit on instruments, which takes long to count. */
    private int uncountedTicks;

    RunningMarket(
            MarketId id, IndexPlan.Selection selection, long startMillis, boolean isDerived, int mostInstruments) {
        this.id = id;
        this.selection = selection;
        this.isDerived = isDerived;
        this.mostInstruments = mostInstruments;
        engine = new MarketEngine(id, selection.settings(), startMillis);
        uncountedTicks = mostInstruments;
    }

    IndexPlan.Selection selection() {
        return selection;
    }

    boolean shows(String index) {
        return selection.shown().containsKey(index);
    }

    /** The index's place among the market's. */
    int positionOf(String index) {
        return selection.settings().indices().stream()
                .map(spec -> spec.id(id))
                .toList()
                .indexOf(index);
    }

    /** Takes a tick other than a clock or settings. */
    void accept(Tick tick) {
        engine.accept(tick);
        if (mayListInstrument(tick) && --uncountedTicks < 0) {
            long live = engine.market().places().stream()
                    .filter(place -> place.instrument().expiryMillis() > tick.timeMillis())
                    .count();
            uncountedTicks = mostInstruments - (int) live;
            if (uncountedTicks < 0) {
                throw new BadInputException(id + " has more than " + mostInstruments
                        + " live instruments, which is the limit (volgrid.limits.instruments)");
            }
        }
    }

    /** Near the limit a count is due at almost every tick, so there each name is counted once only. */
    private boolean mayListInstrument(Tick tick) {
        Tick plain = tick.unpinned();
        if (plain instanceof Tick.OnInstrument priced) {
            if (countedNames.size() / 2 > mostInstruments) {
                countedNames.clear();
            }
            return uncountedTicks > NEAR_LIMIT || countedNames.add(priced.instrument());
        }
        return plain instanceof Tick.Definition;
    }

    void reselect(IndexPlan.Selection next, long timeMillis) {
        selection = next;
        engine.accept(new Tick.Settings(timeMillis, next.settings()));
    }
}
