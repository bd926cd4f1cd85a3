package io.volgrid.calculators.engine;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.dvix.Dvix;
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
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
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

    private final @Nullable Long statedIntervalMillis;
    private final List<String> asked;
    private final boolean onlyAsked;
    private final Map<MarketId, List<IndexSpec>> defined;
    private final Set<String> namedRevisions;
    private final boolean keepsIndices;
    private final ParameterPlan parameters;
    private final List<Composite> definedComposites;
    private final List<Pool> pools;

    /**
     * What an {@link Engine} runs for a market.
     *
     * @param shown the ids to give out, each with the names that asked for it; the rest only serve a derived market
     */
    record Selection(MarketSettings settings, Map<String, List<String>> shown) {}

    private IndexPlan(Builder from) {
        statedIntervalMillis = from.intervalMillis;
        asked = List.copyOf(from.asked);
        onlyAsked = from.onlyAsked;
        defined = new TreeMap<>();
        from.defined.forEach((market, specs) -> defined.put(market, List.copyOf(specs)));
        namedRevisions = Set.copyOf(from.namedRevisions);
        keepsIndices = from.keepsIndices;
        parameters = new ParameterPlan(
                from.everyMarketParameters,
                Map.copyOf(from.marketParameters),
                from.marketOverrides,
                from.methodOverrides,
                from.pools.stream().map(Pool::market).collect(Collectors.toUnmodifiableSet()));
        definedComposites = List.copyOf(from.composites);
        pools = List.copyOf(from.pools);
    }

    public static Builder builder() {
        return new Builder();
    }

    /** The interval of an index that has none of its own. */
    public long intervalMillis() {
        return statedIntervalMillis == null ? DEFAULT_INTERVAL_MILLIS : statedIntervalMillis;
    }

    /** The composites, where a name without a venue means Deribit. */
    public List<Composite> composites() {
        return composites(MarketId.DEFAULT_VENUE);
    }

    public List<Pool> pools() {
        return pools;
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
        Map<String, IndexSpec> kept = keptIndices(market, stored);
        Map<String, IndexSpec> indices = new LinkedHashMap<>(kept);
        indices.putAll(named(market, MarketId.DEFAULT_VENUE, kept, new HashMap<>()));
        if (indices.isEmpty()) {
            addAll(indices, market, usual(market));
        }
        addNeeded(indices, market, MarketId.DEFAULT_VENUE);
        if (keepsIndices) {
            paceMembers(indices);
        }
        Parameters shared =
                keepsIndices && stored != null ? parameters.over(market, stored.parameters()) : parameters.of(market);
        return complete(market, indices.values(), shared, stored);
    }

    /** The markets that this plan mentions, in name order, where a name without a venue means Deribit. */
    public List<MarketId> markets() {
        Set<MarketId> markets = new TreeSet<>(defined.keySet());
        markets.addAll(parameters.byMarket().keySet());
        for (Composite composite : composites()) {
            markets.add(composite.market());
            composite.members().forEach(member -> markets.add(member.market()));
        }
        for (Pool pool : pools) {
            markets.add(pool.market());
            markets.addAll(pool.members());
        }
        asked.stream()
                .map(IndexName::parse)
                .map(name -> name == null || name.isComposite() ? null : name.market(MarketId.DEFAULT_VENUE))
                .filter(Objects::nonNull)
                .forEach(markets::add);
        return List.copyOf(markets);
    }

    /** Whether anything was said that bears on the market's settings. */
    public boolean isStated(MarketId market) {
        Map<String, IndexSpec> indices = named(market, MarketId.DEFAULT_VENUE, Map.of(), new HashMap<>());
        addNeeded(indices, market, MarketId.DEFAULT_VENUE);
        return statedIntervalMillis != null || !indices.isEmpty() || parameters.isStated(market);
    }

    /** Refuses a name that is neither usual nor defined. In files such a name may yet come with a settings tick. */
    public void requireKnownNames() {
        Set<String> ids = definedIds();
        for (String text : asked) {
            if (IndexName.parse(text) == null && !ids.contains(text)) {
                throw IndexName.unknown(text, ids);
            }
        }
    }

    /** The names that must each match something in the input. */
    List<String> demanded() {
        return onlyAsked ? asked : List.of();
    }

    Set<String> definedIds() {
        Set<String> ids = new TreeSet<>();
        defined.forEach((market, specs) -> specs.forEach(spec -> ids.add(spec.id(market))));
        definedComposites.forEach(composite -> ids.add(composite.id()));
        return ids;
    }

    List<Composite> composites(String defaultVenue) {
        Map<String, Composite> composites = new LinkedHashMap<>();
        for (Composite composite : definedComposites) {
            if (!onlyAsked || asked.stream().anyMatch(text -> names(text, composite.id(), defaultVenue))) {
                composites.put(composite.id(), composite);
            }
        }
        for (String text : asked) {
            IndexName name = IndexName.parse(text);
            if (name != null && name.isComposite()) {
                Composite usual = usualComposite(name, Objects.requireNonNullElse(name.venue(), defaultVenue));
                composites.putIfAbsent(usual.id(), usual);
            }
        }
        return List.copyOf(composites.values());
    }

    /**
     * What to run for a market in files, where a name without a venue means any; null if nothing is wanted of it.
     *
     * @param logged the settings that the input itself gives the market, if any
     */
    @Nullable
    Selection select(MarketId market, @Nullable MarketSettings logged) {
        Map<String, IndexSpec> inLog = new LinkedHashMap<>();
        if (logged != null) {
            for (IndexSpec spec : logged.indices()) {
                inLog.put(spec.id(market), statedIntervalMillis == null ? spec : spec.every(statedIntervalMillis));
            }
        }
        String venue = isPool(market) ? MarketId.DEFAULT_VENUE : market.venue();
        Map<String, List<String>> shown = new HashMap<>();
        Map<String, IndexSpec> indices = new LinkedHashMap<>(onlyAsked ? Map.of() : inLog);
        if (logged == null && !onlyAsked) {
            indices.putAll(keptIndices(market, null));
        }
        indices.putAll(named(market, venue, inLog, shown));
        if (indices.isEmpty() && !onlyAsked) {
            addAll(indices, market, usual(market));
        }
        indices.keySet().forEach(id -> shown.putIfAbsent(id, List.of()));
        addNeeded(indices, market, venue);
        indices.replaceAll(inLog::getOrDefault);
        if (indices.isEmpty()) {
            if (logged == null) {
                return null;
            }
            // A later settings tick may add what is asked for, and that index needs the prices dragged until then.
            indices = inLog;
        }
        Parameters shared = logged == null ? parameters.of(market) : logged.parameters();
        return new Selection(complete(market, indices.values(), shared, logged), shown);
    }

    /** The indices that stay beside the named ones: none, unless the plan says to keep them. */
    private Map<String, IndexSpec> keptIndices(MarketId market, @Nullable MarketSettings stored) {
        Map<String, IndexSpec> kept = new LinkedHashMap<>();
        boolean holdsComposite = Dvix.isComposite(market)
                || composites().stream()
                        .anyMatch(composite -> composite.market().equals(market));
        if (keepsIndices && (stored != null || !holdsComposite)) {
            addAll(kept, market, stored == null ? usual(market) : stored.indices());
        }
        if (statedIntervalMillis != null || isPool(market)) {
            kept.replaceAll((id, spec) -> spec.every(intervalOf(market)));
        }
        return kept;
    }

    /** A kept index whose interval does not suit a composite takes the one that it has as a member. */
    private void paceMembers(Map<String, IndexSpec> indices) {
        for (Composite composite : composites()) {
            for (Composite.Member member : composite.members()) {
                IndexSpec spec = indices.get(member.id());
                if (spec != null && composite.intervalMillis() % spec.intervalMillis() != 0) {
                    indices.put(member.id(), spec.every(member.spec().intervalMillis()));
                }
            }
        }
    }

    /** The market's indices that are defined or asked for, noting under each id the names that asked for it. */
    private Map<String, IndexSpec> named(
            MarketId market, String defaultVenue, Map<String, IndexSpec> inLog, Map<String, List<String>> askers) {
        Map<String, IndexSpec> known = new LinkedHashMap<>();
        addAll(known, market, defined.getOrDefault(market, List.of()));
        for (Composite composite : composites(defaultVenue)) {
            if (composite.market().equals(market)) {
                known.put(composite.id(), composite.spec());
            }
        }
        Map<String, IndexSpec> indices = new LinkedHashMap<>(onlyAsked ? Map.of() : known);
        known.putAll(inLog);
        long intervalMillis = inLog.isEmpty() || statedIntervalMillis != null
                ? intervalOf(market)
                : inLog.values().iterator().next().intervalMillis();
        for (String text : asked) {
            IndexSpec spec = known.entrySet().stream()
                    .filter(entry -> names(text, entry.getKey(), defaultVenue))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElseGet(() -> usualSpec(text, market, defaultVenue, intervalMillis));
            if (spec != null) {
                String id = spec.id(market);
                indices.putIfAbsent(id, known.getOrDefault(id, spec));
                askers.computeIfAbsent(id, unused -> new ArrayList<>()).add(text);
            }
        }
        return indices;
    }

    private static boolean names(String text, String id, String defaultVenue) {
        IndexName name = IndexName.parse(text);
        MarketId market = name == null ? null : name.market(defaultVenue);
        return (name == null || market == null)
                ? text.equals(id)
                : name.spec(DEFAULT_INTERVAL_MILLIS).id(market).equals(id);
    }

    private @Nullable IndexSpec usualSpec(String text, MarketId market, String defaultVenue, long intervalMillis) {
        IndexName name = IndexName.parse(text);
        if (name == null || Dvix.isComposite(market)) {
            return null;
        }
        boolean matches = name.asset() == null ? !isPool(market) : market.equals(name.market(defaultVenue));
        return matches ? name.spec(intervalMillis) : null;
    }

    private void addNeeded(Map<String, IndexSpec> indices, MarketId market, String defaultVenue) {
        for (Composite composite : composites(defaultVenue)) {
            for (Composite.Member member : composite.members()) {
                if (member.market().equals(market)) {
                    indices.putIfAbsent(member.id(), member.spec());
                }
            }
        }
        for (Pool pool : pools) {
            if (pool.members().contains(market) && !hasCutsOf(pool, indices.values())) {
                IndexSpec pacer = usualDvix(pool.intervalMillis());
                if (indices.putIfAbsent(pacer.id(market), pacer) != null) {
                    throw new BadInputException("the interval of the pool " + pool.market()
                            + " is no multiple of the interval of any index of " + market);
                }
            }
        }
    }

    private static boolean hasCutsOf(Pool pool, Collection<IndexSpec> indices) {
        return indices.stream().anyMatch(spec -> pool.intervalMillis() % spec.intervalMillis() == 0);
    }

    private List<IndexSpec> usual(MarketId market) {
        return isPool(market)
                ? List.of(usualDvix(intervalOf(market)))
                : MarketRules.defaults(market, intervalMillis()).indices();
    }

    private static IndexSpec usualDvix(long intervalMillis) {
        return Objects.requireNonNull(IndexName.parse(Composite.METHOD)).spec(intervalMillis);
    }

    private Composite usualComposite(IndexName name, String venue) {
        IndexSpec usual = name.spec(intervalMillis());
        List<Composite.Member> members = new ArrayList<>();
        for (String asset : List.of("btc", "eth")) {
            MarketId market = new MarketId(venue, asset);
            IndexSpec spec = defined.getOrDefault(market, List.of()).stream()
                    .filter(own -> own.id(market).equals(usual.id(market)))
                    .findFirst()
                    .orElse(usual);
            members.add(new Composite.Member(market, spec));
        }
        return new Composite(
                Composite.usualMarket(venue, name.tenorDays()),
                usual.id(new MarketId(venue, Composite.ASSET)),
                name.tenorDays(),
                intervalMillis(),
                members,
                Composite.DEFAULT_WAIT_MILLIS);
    }

    private long intervalOf(MarketId market) {
        return pools.stream()
                .filter(pool -> pool.market().equals(market))
                .map(Pool::intervalMillis)
                .findFirst()
                .orElse(intervalMillis());
    }

    boolean isPool(MarketId market) {
        return parameters.pools().contains(market);
    }

    private MarketSettings complete(
            MarketId market, Collection<IndexSpec> indices, Parameters shared, @Nullable MarketSettings stored) {
        MarketSettings given = parameters.overridden(market, new MarketSettings(List.copyOf(indices), shared));
        return MarketRules.complete(market, StoredRevisions.keep(market, given, stored, namedRevisions));
    }

    private static void addAll(Map<String, IndexSpec> indices, MarketId market, List<IndexSpec> specs) {
        specs.forEach(spec -> indices.put(spec.id(market), spec));
    }

    /** Works out the settings of every market that is named, so that a mistake shows before any tick is read. */
    private void check() {
        Set<MarketId> derived = new HashSet<>();
        for (Composite composite : composites()) {
            if (!derived.add(composite.market()) || defined.containsKey(composite.market())) {
                throw new BadInputException("the composite " + composite.id() + " needs a market of its own, but "
                        + composite.market() + " is taken");
            }
        }
        for (Pool pool : pools) {
            if (pool.members().stream().anyMatch(this::isPool)) {
                throw new BadInputException("the pool " + pool.market() + " cannot have a pool as a member");
            }
        }
        markets().forEach(market -> Composite.checkMembers(market, settingsFor(market)));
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
            intervalMillis = usualDvix(interval.toMillis()).intervalMillis();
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
            plan.check();
            return plan;
        }
    }
}
