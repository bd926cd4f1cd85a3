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
 * Which indices each market publishes, and with what settings.
 *
 * <p>A market publishes the indices that name it, or else the default ones: five methods at their default tenors. It
 * also publishes whatever a composite or a pool needs from it. In this class's methods, a name without a venue means
 * Deribit. An {@link Engine} matches such a name on any venue.
 */
public final class IndexPlan {
    /** The interval of a plan that sets none: one second. */
    public static final long DEFAULT_INTERVAL_MILLIS = Millis.SECOND;

    /** An alias of {@link #DEFAULT_INTERVAL_MILLIS}. */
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

    /** {@return an empty builder} */
    public static Builder builder() {
        return new Builder();
    }

    /** {@return the interval of an index that has none of its own} */
    public long intervalMillis() {
        return choice.intervalMillis();
    }

    /** {@return the composites that are defined or asked for} After {@link Builder#only}, just those asked for. */
    public List<Composite> composites() {
        return choice.composites(MarketId.DEFAULT_VENUE);
    }

    /** {@return the pools, in the order in which they were added} */
    public List<Pool> pools() {
        return choice.pools();
    }

    /**
     * {@return a new market's settings, with all defaults written out}
     *
     * @throws BadInputException as {@link #settingsOver} does
     */
    public MarketSettings settingsFor(MarketId market) {
        return settingsOver(market, null);
    }

    /**
     * {@return the complete settings that replace a market's stored ones} Revisions, and parameters that were added
     * after the first release, stay as stored unless this plan names them.
     *
     * @param stored null for a new market
     * @throws BadInputException for an unknown method, revision or parameter, a bad value, or an index id used twice
     */
    public MarketSettings settingsOver(MarketId market, @Nullable MarketSettings stored) {
        Collection<IndexSpec> indices = choice.indicesOver(market, stored);
        Parameters shared = parameters.over(market, choice.keepsIndices() ? stored : null);
        return complete(market, indices, shared, stored);
    }

    /** {@return the markets that this plan names, sorted} */
    public List<MarketId> markets() {
        Set<MarketId> markets = choice.markets();
        markets.addAll(parameters.byMarket().keySet());
        return List.copyOf(markets);
    }

    /** {@return true if the plan sets an interval, index or parameter for this market} */
    public boolean isStated(MarketId market) {
        return choice.isStated(market) || parameters.isStated(market);
    }

    /**
     * Checks the names that were asked for. {@link Builder#build} does not, since a settings tick may yet define one.
     *
     * @throws BadInputException if a name is neither a standard one nor the id of a defined index
     */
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

    /** Collects a plan. If nothing is set, every market publishes the default indices once a second. */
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

        /**
         * Sets the interval of every index that is not defined with its own. It overrides a settings tick's intervals.
         *
         * @throws BadInputException unless the interval is 10 ms to one day
         */
        public Builder every(Duration interval) {
            intervalMillis = IndexChoice.defaultDvix(interval.toMillis()).intervalMillis();
            return this;
        }

        /**
         * Asks for an index: {@code btc-bitvol-30d}, {@code vxbt-60d} for every asset, or an id of your own.
         *
         * @throws BadInputException for a tenor outside 1 to 3650 days, or a composite of any method but dVIX
         */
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

        /**
         * Makes an {@link Engine} output these indices and no others. Each must match something in its input. It
         * replaces all names asked for so far, and with no names it lifts the restriction.
         *
         * @throws BadInputException as {@link #index} does
         */
        public Builder only(String... names) {
            asked.clear();
            List.of(names).forEach(this::index);
            onlyAsked = names.length > 0;
            return this;
        }

        /** Keeps the indices and parameters that the plan does not name: the stored ones, or else the defaults. */
        public Builder keepIndices() {
            keepsIndices = true;
            return this;
        }

        /** Defines an index at exactly its revision, even if a stored market has another. */
        public Builder define(MarketId market, IndexSpec index) {
            namedRevisions.add(index.id(market));
            return defineAtStoredRevision(market, index);
        }

        /** Defines an index. If it is at the latest revision, a stored market keeps the revision that it has. */
        public Builder defineAtStoredRevision(MarketId market, IndexSpec index) {
            defined.computeIfAbsent(market, unused -> new ArrayList<>()).add(index);
            return this;
        }

        /** Adds a composite, and the member indices that it needs. */
        public Builder composite(Composite composite) {
            composites.add(composite);
            return this;
        }

        /** Adds a pool. A member with no index on the pool's cuts also gets a dVIX at the pool's interval. */
        public Builder pool(Pool pool) {
            pools.add(pool);
            return this;
        }

        /**
         * Sets market parameters, such as {@code silence}, replacing an earlier call for the same market.
         *
         * @param market null for every market. A market's own value of a parameter takes precedence
         */
        public Builder market(@Nullable MarketId market, Parameters parameters) {
            if (market == null) {
                everyMarketParameters = parameters;
            } else {
                marketParameters.put(market, parameters);
            }
            return this;
        }

        /** Sets a parameter of every market except pools, overriding all other settings, even the input's. */
        public Builder overrideMarkets(String parameter, String value) {
            marketOverrides = marketOverrides.with(parameter, value);
            return this;
        }

        /** Sets a parameter of every method that has it, overriding all other settings, even the input's. */
        public Builder overrideMethods(String parameter, String value) {
            methodOverrides = methodOverrides.with(parameter, value);
            return this;
        }

        /**
         * {@return the plan} Later changes to this builder do not affect it.
         *
         * @throws BadInputException if a composite shares its market, a pool has a pool as a member, or the settings of
         *     a market that the plan names are invalid
         */
        public IndexPlan build() {
            IndexPlan plan = new IndexPlan(this);
            plan.choice.checkDerivedMarkets();
            // Resolve each named market's settings now, so that a mistake shows before any tick is read.
            plan.markets().forEach(market -> Composite.checkMembers(market, plan.settingsFor(market)));
            return plan;
        }
    }
}
