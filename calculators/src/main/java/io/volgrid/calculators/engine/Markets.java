package io.volgrid.calculators.engine;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.AssetCheck;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The markets that an {@link Engine} has seen in its input or derived, and the output names of their indices. */
final class Markets {
    private static final String UNNAMED_ASSET = "unnamed";

    final IndexPlan plan;
    private final Map<MarketId, RunningMarket> running = new HashMap<>();
    private final Set<MarketId> inInput = new TreeSet<>();
    private final Set<String> matchedNames = new HashSet<>();
    private final Set<String> loggedIds = new TreeSet<>();
    private final FailureListener onFailure;

    Markets(IndexPlan plan, FailureListener onFailure) {
        this.plan = plan;
        this.onFailure = onFailure;
    }

    /** Rejects a tick of another asset, unless its market is being skipped. Changes no state. */
    void requireOwnAsset(MarketId id, @Nullable RunningMarket market, Tick tick) {
        if (market != null) {
            AssetCheck.requireOwnAsset(id, tick.unpinned(), market.engine.market()::lists);
        } else if (!inInput.contains(id)) {
            AssetCheck.requireOwnAsset(id, tick.unpinned(), name -> false);
        }
    }

    @Nullable
    RunningMarket find(MarketId id) {
        return running.get(id);
    }

    /** The markets of the input by name, then the derived ones. */
    List<RunningMarket> all() {
        return running.values().stream().sorted(Markets::compare).toList();
    }

    static int compare(RunningMarket first, RunningMarket second) {
        return first.isDerived == second.isDerived
                ? first.id.compareTo(second.id)
                : Boolean.compare(first.isDerived, second.isDerived);
    }

    boolean isInInput(MarketId id) {
        return inInput.contains(id);
    }

    /** The composites that could be made from the venues so far. */
    List<Composite> composites() {
        Map<MarketId, Composite> composites = new TreeMap<>();
        for (MarketId market : inInput) {
            plan.choice.composites(market.venue()).forEach(composite -> composites.put(composite.market(), composite));
        }
        return List.copyOf(composites.values());
    }

    /** Starts a market at a tick of the input. Returns null if none of its indices is requested. */
    @Nullable
    RunningMarket startFromInput(MarketId id, Tick first) {
        MarketSettings logged = first.unpinned() instanceof Tick.Settings given ? given.settings() : null;
        if (!inInput.add(id) && logged == null) {
            return null;
        }
        return start(id, logged, first.dueMillis(), false);
    }

    /** Starts a derived market. Returns null if the input holds that market, or none of its indices is requested. */
    @Nullable
    RunningMarket derive(MarketId id, long startMillis) {
        return inInput.contains(id) ? null : start(id, null, startMillis, true);
    }

    /** Gives a market a tick other than a clock, once the cuts before it are closed. */
    void apply(RunningMarket market, Tick tick) {
        if (tick.unpinned() instanceof Tick.Settings change) {
            market.reselect(Objects.requireNonNull(select(market.id, change.settings())), change.timeMillis());
        } else {
            market.engine.accept(tick);
        }
    }

    /** The name under which an index of the market is output. */
    String nameOf(RunningMarket market, String index, List<String> askedAs) {
        IndexName name = IndexName.parse(index);
        MarketId named = name == null ? null : name.market(MarketId.DEFAULT_VENUE);
        if (name == null || named == null || !name.spec(Millis.SECOND).id(named).equals(index)) {
            return index;
        }
        boolean withVenue = plan.choice.isPool(market.id)
                || inInput.stream().anyMatch(other -> !other.venue().equals(named.venue()))
                || askedAs.stream().map(IndexName::parse).anyMatch(asked -> asked != null && asked.venue() != null);
        return (withVenue ? named.venue() + "-" : "")
                + (named.asset().equals(UNNAMED_ASSET) ? "" : named.asset() + "-")
                + name.method() + "-" + name.tenorDays() + "d";
    }

    /** Rejects an empty input, and a required name that matched no market of the input. */
    void requireAllMatched() {
        if (inInput.isEmpty()) {
            throw new BadInputException("the input holds no ticks");
        }
        for (String text : plan.choice.asked()) {
            if (!plan.choice.onlyAsked() || matchedNames.contains(text)) {
                continue;
            }
            Set<String> ids = new TreeSet<>(plan.choice.definedIds());
            ids.addAll(loggedIds);
            IndexName name = IndexName.parse(text);
            if (name == null && !ids.contains(text)) {
                throw IndexName.unknown(text, ids);
            }
            String held = inInput.stream().map(MarketId::toString).collect(Collectors.joining(", "));
            throw new BadInputException(
                    "the index " + Spelling.shorten(text) + " matches nothing in the input, which holds " + held
                            + ((name != null && name.isComposite()) ? ". A composite needs a cut of each member" : ""));
        }
    }

    private @Nullable RunningMarket start(
            MarketId id, @Nullable MarketSettings logged, long startMillis, boolean isDerived) {
        IndexPlan.Selection selection = select(id, logged);
        if (selection == null) {
            return null;
        }
        RunningMarket market = new RunningMarket(id, selection, startMillis, isDerived);
        market.engine.onFailure(onFailure);
        running.put(id, market);
        return market;
    }

    private IndexPlan.@Nullable Selection select(MarketId id, @Nullable MarketSettings logged) {
        if (logged != null) {
            logged.indices().forEach(spec -> loggedIds.add(spec.id(id)));
        }
        IndexPlan.Selection selection = plan.select(id, logged);
        if (selection != null) {
            selection.shown().values().forEach(matchedNames::addAll);
        }
        return selection;
    }
}
