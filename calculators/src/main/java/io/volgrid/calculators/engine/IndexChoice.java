package io.volgrid.calculators.engine;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.state.MarketRules;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The part of an {@link IndexPlan} that decides which indices each market has.
 *
 * @param statedIntervalMillis null if the plan sets no interval
 * @param asked the index names given to the builder, in lower case
 */
record IndexChoice(
        @Nullable Long statedIntervalMillis,
        List<String> asked,
        boolean onlyAsked,
        Map<MarketId, List<IndexSpec>> defined,
        boolean keepsIndices,
        List<Composite> definedComposites,
        List<Pool> pools) {
    long intervalMillis() {
        return statedIntervalMillis == null ? IndexPlan.DEFAULT_INTERVAL_MILLIS : statedIntervalMillis;
    }

    /** A server market's indices, given its stored settings, if any. A name without a venue means Deribit. */
    Collection<IndexSpec> indicesOver(MarketId market, @Nullable MarketSettings stored) {
        Map<String, IndexSpec> kept = keptIndices(market, stored);
        Map<String, IndexSpec> indices = new LinkedHashMap<>(kept);
        indices.putAll(named(market, MarketId.DEFAULT_VENUE, kept, new HashMap<>()));
        if (indices.isEmpty()) {
            addAll(indices, market, defaultIndices(market));
        }
        addNeeded(indices, market, MarketId.DEFAULT_VENUE);
        if (keepsIndices) {
            alignMemberIntervals(indices);
        }
        return indices.values();
    }

    /**
     * The indices of a market in an engine's input, where a name without a venue matches any venue.
     *
     * @param shown receives the ids to output, each with the names that asked for it
     */
    Collection<IndexSpec> indicesInInput(
            MarketId market, @Nullable MarketSettings logged, Map<String, List<String>> shown) {
        Map<String, IndexSpec> inLog = new LinkedHashMap<>();
        if (logged != null) {
            for (IndexSpec spec : logged.indices()) {
                inLog.put(spec.id(market), statedIntervalMillis == null ? spec : spec.every(statedIntervalMillis));
            }
        }
        String venue = isPool(market) ? MarketId.DEFAULT_VENUE : market.venue();
        Map<String, IndexSpec> indices = new LinkedHashMap<>(onlyAsked ? Map.of() : inLog);
        if (logged == null && !onlyAsked) {
            indices.putAll(keptIndices(market, null));
        }
        indices.putAll(named(market, venue, inLog, shown));
        if (indices.isEmpty() && !onlyAsked) {
            addAll(indices, market, defaultIndices(market));
        }
        indices.keySet().forEach(id -> shown.putIfAbsent(id, List.of()));
        addNeeded(indices, market, venue);
        indices.replaceAll(inLog::getOrDefault);
        // A later settings tick may add a requested index, which needs the prices dragged until then. So keep running.
        return indices.isEmpty() ? inLog.values() : indices.values();
    }

    Set<MarketId> markets() {
        Set<MarketId> markets = new TreeSet<>(defined.keySet());
        for (Composite composite : composites(MarketId.DEFAULT_VENUE)) {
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
        return markets;
    }

    boolean isStated(MarketId market) {
        Map<String, IndexSpec> indices = named(market, MarketId.DEFAULT_VENUE, Map.of(), new HashMap<>());
        addNeeded(indices, market, MarketId.DEFAULT_VENUE);
        return statedIntervalMillis != null || !indices.isEmpty();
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
            if (!onlyAsked || asked.stream().anyMatch(text -> refersTo(text, composite.id(), defaultVenue))) {
                composites.put(composite.id(), composite);
            }
        }
        for (String text : asked) {
            IndexName name = IndexName.parse(text);
            if (name != null && name.isComposite()) {
                Composite standard = defaultComposite(name, Objects.requireNonNullElse(name.venue(), defaultVenue));
                composites.putIfAbsent(standard.id(), standard);
            }
        }
        return List.copyOf(composites.values());
    }

    void checkDerivedMarkets() {
        Set<MarketId> derived = new HashSet<>();
        for (Composite composite : composites(MarketId.DEFAULT_VENUE)) {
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
    }

    /** The indices that stay beside the named ones: none, unless {@code keepsIndices} is set. */
    private Map<String, IndexSpec> keptIndices(MarketId market, @Nullable MarketSettings stored) {
        Map<String, IndexSpec> kept = new LinkedHashMap<>();
        boolean holdsComposite = Dvix.isComposite(market)
                || composites(MarketId.DEFAULT_VENUE).stream()
                        .anyMatch(composite -> composite.market().equals(market));
        if (keepsIndices && (stored != null || !holdsComposite)) {
            addAll(kept, market, stored == null ? defaultIndices(market) : stored.indices());
        }
        if (statedIntervalMillis != null || isPool(market)) {
            kept.replaceAll((id, spec) -> spec.every(intervalOf(market)));
        }
        return kept;
    }

    /** Gives a kept index its interval as a member, if its own does not divide its composite's. */
    private void alignMemberIntervals(Map<String, IndexSpec> indices) {
        for (Composite composite : composites(MarketId.DEFAULT_VENUE)) {
            for (Composite.Member member : composite.members()) {
                IndexSpec spec = indices.get(member.id());
                if (spec != null && composite.intervalMillis() % spec.intervalMillis() != 0) {
                    indices.put(member.id(), spec.every(member.spec().intervalMillis()));
                }
            }
        }
    }

    /** The market's defined and requested indices. {@code askedBy} receives, by id, the names that asked for each. */
    private Map<String, IndexSpec> named(
            MarketId market, String defaultVenue, Map<String, IndexSpec> inLog, Map<String, List<String>> askedBy) {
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
                    .filter(entry -> refersTo(text, entry.getKey(), defaultVenue))
                    .map(Map.Entry::getValue)
                    .findFirst()
                    .orElseGet(() -> specFromName(text, market, defaultVenue, intervalMillis));
            if (spec != null) {
                String id = spec.id(market);
                indices.putIfAbsent(id, known.getOrDefault(id, spec));
                askedBy.computeIfAbsent(id, unused -> new ArrayList<>()).add(text);
            }
        }
        return indices;
    }

    private static boolean refersTo(String text, String id, String defaultVenue) {
        IndexName name = IndexName.parse(text);
        MarketId market = name == null ? null : name.market(defaultVenue);
        return (name == null || market == null)
                ? text.equals(id)
                : name.spec(IndexPlan.DEFAULT_INTERVAL_MILLIS).id(market).equals(id);
    }

    private @Nullable IndexSpec specFromName(String text, MarketId market, String defaultVenue, long intervalMillis) {
        IndexName name = IndexName.parse(text);
        if (name == null || Dvix.isComposite(market)) {
            return null;
        }
        boolean matches = name.asset() == null ? !isPool(market) : market.equals(name.market(defaultVenue));
        return matches ? name.spec(intervalMillis) : null;
    }

    /** Adds the indices that composites read, and an index that gives a pool's member the pool's cuts. */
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
                IndexSpec filler = defaultDvix(pool.intervalMillis());
                if (indices.putIfAbsent(filler.id(market), filler) != null) {
                    throw new BadInputException("the interval of the pool " + pool.market()
                            + " is no multiple of the interval of any index of " + market);
                }
            }
        }
    }

    private static boolean hasCutsOf(Pool pool, Collection<IndexSpec> indices) {
        return indices.stream().anyMatch(spec -> pool.intervalMillis() % spec.intervalMillis() == 0);
    }

    private List<IndexSpec> defaultIndices(MarketId market) {
        return isPool(market)
                ? List.of(defaultDvix(intervalOf(market)))
                : MarketRules.defaults(market, intervalMillis()).indices();
    }

    static IndexSpec defaultDvix(long intervalMillis) {
        return Objects.requireNonNull(IndexName.parse(Composite.METHOD)).spec(intervalMillis);
    }

    private Composite defaultComposite(IndexName name, String venue) {
        IndexSpec standard = name.spec(intervalMillis());
        List<Composite.Member> members = new ArrayList<>();
        for (String asset : List.of("btc", "eth")) {
            MarketId market = new MarketId(venue, asset);
            IndexSpec spec = defined.getOrDefault(market, List.of()).stream()
                    .filter(own -> own.id(market).equals(standard.id(market)))
                    .findFirst()
                    .orElse(standard);
            members.add(new Composite.Member(market, spec));
        }
        return new Composite(
                Composite.usualMarket(venue, name.tenorDays()),
                standard.id(new MarketId(venue, Composite.ASSET)),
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
        return pools.stream().anyMatch(pool -> pool.market().equals(market));
    }

    private static void addAll(Map<String, IndexSpec> indices, MarketId market, List<IndexSpec> specs) {
        specs.forEach(spec -> indices.put(spec.id(market), spec));
    }
}
