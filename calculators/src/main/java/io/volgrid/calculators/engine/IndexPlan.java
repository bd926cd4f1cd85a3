package io.volgrid.calculators.engine;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.calculators.state.StoredRevisions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which indices each market publishes, and with what settings. Immutable.
 *
 * <p>A market publishes the indices that name it, or else each method at its usual tenor; and beside them whatever a
 * composite or a pool needs of it.
 */
public final class IndexPlan {
    public static final long DEFAULT_INTERVAL_MILLIS = Millis.SECOND;

    /** The earlier name of {@link #DEFAULT_INTERVAL_MILLIS}. */
    public static final long USUAL_INTERVAL_MILLIS = DEFAULT_INTERVAL_MILLIS;

    final IndexChoice choice;
    private final ParameterPlan parameters;
    private final Set<String> namedRevisions;

    private IndexPlan(Builder from) {
        Map<MarketId, List<IndexSpec>> defined = new TreeMap<>();
        from.defined.forEach((market, specs) -> defined.put(market, List.copyOf(specs)));
        choice = new IndexChoice(
                from.intervalMillis,
                List.copyOf(from.asked),
                from.onlyAsked,
                defined,
                from.keepsIndices,
                List.copyOf(from.composites),
                List.copyOf(from.pools));
        parameters = new ParameterPlan(
                from.everyMarketParameters,
                Map.copyOf(from.marketParameters),
                from.marketOverrides,
                from.methodOverrides,
                from.pools.stream().map(Pool::market).collect(Collectors.toUnmodifiableSet()));
        namedRevisions = Set.copyOf(from.namedRevisions);
    }

    public static Builder builder() {
        return new Builder();
    }

    /** The interval of an index that has none of its own. */
    public long intervalMillis() {
        return choice.intervalMillis();
    }

    /** The composites, where a name without a venue means Deribit. */
    public List<Composite> composites() {
        return choice.composites(MarketId.DEFAULT_VENUE);
    }

    public List<Pool> pools() {
        return choice.pools();
    }

    /** A new market's complete settings, where a name without a venue means Deribit. */
    public MarketSettings settingsFor(MarketId market) {
        return settingsOver(market, null);
    }

    /**
     * The complete settings that replace a market's stored ones. Revisions, and the parameters that came after the
     * first release, stay as stored unless this plan names them.
     *
     * @param stored null for a new market
     */
    public MarketSettings settingsOver(MarketId market, @Nullable MarketSettings stored) {
        Collection<IndexSpec> indices = choice.indicesOver(market, stored);
        Parameters shared = parameters.over(market, choice.keepsIndices() ? stored : null);
        return complete(market, indices, shared, stored);
    }

    /** The markets that this plan mentions, in name order, where a name without a venue means Deribit. */
    public List<MarketId> markets() {
        Set<MarketId> markets = choice.markets();
        markets.addAll(parameters.byMarket().keySet());
        return List.copyOf(markets);
    }

    /** Whether anything was said that bears on the market's settings. */
    public boolean isStated(MarketId market) {
        return choice.isStated(market) || parameters.isStated(market);
    }

    /** Refuses a name that is neither usual nor defined. In files such a name may yet come with a settings tick. */
    public void requireKnownNames() {
        Set<String> ids = choice.definedIds();
        for (String text : choice.asked()) {
            if (IndexName.parse(text) == null && !ids.contains(text)) {
                throw IndexName.unknown(text, ids);
            }
        }
    }

    /**
     * What an {@link Engine} runs for a market.
     *
     * @param shown the ids to output, each with the names that asked for it; other indices only feed a derived market
     */
    record Selection(MarketSettings settings, Map<String, List<String>> shown) {}

    /** What to run for a market of the input, given the input's own settings for it, if any. Null to skip it. */
    @Nullable
    Selection select(MarketId market, @Nullable MarketSettings logged) {
        Map<String, List<String>> shown = new HashMap<>();
        Collection<IndexSpec> indices = choice.indicesInInput(market, logged, shown);
        if (indices.isEmpty()) {
            return null;
        }
        Parameters shared = logged == null ? parameters.of(market) : logged.parameters();
        return new Selection(complete(market, indices, shared, logged), shown);
    }

    private MarketSettings complete(
            MarketId market, Collection<IndexSpec> indices, Parameters shared, @Nullable MarketSettings stored) {
        MarketSettings given = parameters.overridden(market, new MarketSettings(List.copyOf(indices), shared));
        return MarketRules.complete(market, StoredRevisions.keep(market, given, stored, namedRevisions));
    }

    /** Gathers a plan. With nothing said, every market publishes each method at its usual tenor, once a second. */
    public static final class Builder {
        private final Set<String> asked = new LinkedHashSet<>();
        private final Map<MarketId, List<IndexSpec>> defined = new TreeMap<>();
        private final Map<MarketId, Parameters> marketParameters = new TreeMap<>();
        private final List<Composite> composites = new ArrayList<>();
        private final List<Pool> pools = new ArrayList<>();
        private final Set<String> namedRevisions = new HashSet<>();
        private @Nullable Long intervalMillis;
        private boolean keepsIndices;
        private boolean onlyAsked;
        private Parameters everyMarketParameters = Parameters.NONE;
        private Parameters marketOverrides = Parameters.NONE;
        private Parameters methodOverrides = Parameters.NONE;

        private Builder() {}

        /** The interval of every index that is not defined with its own. It overrides those of a settings tick. */
        public Builder every(Duration interval) {
            intervalMillis = IndexChoice.usualDvix(interval.toMillis()).intervalMillis();
            return this;
        }

        /** Asks for an index: {@code btc-bitvol-30d}, {@code vxbt-60d} for every asset, or an id of your own. */
        public Builder index(String name) {
            IndexName parts = IndexName.parse(name);
            if (parts != null) {
                IndexSpec checked = parts.spec(DEFAULT_INTERVAL_MILLIS);
                if (parts.isComposite() && !checked.method().equals(Composite.METHOD)) {
                    throw new BadInputException("there is no " + name + ": only dvix has a composite");
                }
            }
            asked.add(name.toLowerCase(Locale.ROOT));
            return this;
        }

        /** Has an {@link Engine} give these indices and no others. Each must match something in its input. */
        public Builder only(String... names) {
            asked.clear();
            List.of(names).forEach(this::index);
            onlyAsked = names.length > 0;
            return this;
        }

        /** Has each market keep the indices and parameters that are not named: the stored ones, or else the usual. */
        public Builder keepIndices() {
            keepsIndices = true;
            return this;
        }

        /** Defines an index, at its own revision. */
        public Builder define(MarketId market, IndexSpec index) {
            namedRevisions.add(index.id(market));
            return defineAtStoredRevision(market, index);
        }

        /** Defines an index. If it is given at the latest revision, a stored market runs it at the one that it has. */
        public Builder defineAtStoredRevision(MarketId market, IndexSpec index) {
            defined.computeIfAbsent(market, unused -> new ArrayList<>()).add(index);
            return this;
        }

        public Builder composite(Composite composite) {
            composites.add(composite);
            return this;
        }

        public Builder pool(Pool pool) {
            pools.add(pool);
            return this;
        }

        /** Sets some of {@link MarketRules#PARAMETERS} for a market, or with null for all that have none of their own. */
        public Builder market(@Nullable MarketId market, Parameters parameters) {
            if (market == null) {
                everyMarketParameters = parameters;
            } else {
                marketParameters.put(market, parameters);
            }
            return this;
        }

        /** Sets a parameter of every market, over anything else. */
        public Builder overrideMarkets(String parameter, String value) {
            marketOverrides = marketOverrides.with(parameter, value);
            return this;
        }

        /** Sets a parameter of every method that has it, over anything else. */
        public Builder overrideMethods(String parameter, String value) {
            methodOverrides = methodOverrides.with(parameter, value);
            return this;
        }

        /** The plan, or a {@link BadInputException} that names what is wrong with it. */
        public IndexPlan build() {
            IndexPlan plan = new IndexPlan(this);
            plan.choice.checkDerivedMarkets();
            // Resolve each named market's settings now, so that a mistake shows before any tick is read.
            plan.markets().forEach(market -> Composite.checkMembers(market, plan.settingsFor(market)));
            return plan;
        }
    }
}
