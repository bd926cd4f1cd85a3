package io.volgrid.protocol.settings;

import com.typesafe.config.Config;
import io.volgrid.calculators.Methods;
import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.derived.Pool;
import io.volgrid.calculators.engine.IndexName;
import io.volgrid.calculators.engine.IndexPlan;
import io.volgrid.calculators.method.Method;
import io.volgrid.calculators.method.Parameter;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Parameters;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.state.MarketRules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns the keys under {@code volgrid} that define indices into a plan. One instance reads one file. */
public final class IndexSettings {
    /** The keys under {@code volgrid} that are read here. Each may be absent or null. */
    public static final List<String> KEYS =
            List.of("every", "index", "keep-indices", "indices", "markets", "composites", "pools");

    private static final List<String> INDEX_KEYS = List.of("market", "method", "revision", "tenor", "interval");
    private static final String EVERY_MARKET = "default";
    private static final Pattern DAYS = Pattern.compile("(\\d{1,9}) ?(?:d|days?)?");

    private final IndexPlan.Builder plan = IndexPlan.builder();
    private final Map<String, Composite.Member> defined = new TreeMap<>();
    private final Map<MarketId, Long> poolIntervals = new TreeMap<>();
    private long intervalMillis = IndexPlan.DEFAULT_INTERVAL_MILLIS;

    private IndexSettings() {}

    /** A node's plan, from resolved settings. A {@link BadInputException} names a wrong key or value. */
    public static IndexPlan from(Config root) {
        IndexPlan plan = planOf(root).build();
        plan.requireKnownNames();
        return plan;
    }

    /** The same settings as a builder that the caller can extend, for an {@code Engine}. */
    public static IndexPlan.Builder planOf(Config root) {
        return root.hasPath("volgrid")
                ? new IndexSettings().read(new Section(root.getObject("volgrid")))
                : IndexPlan.builder();
    }

    private IndexPlan.Builder read(Section volgrid) {
        Long every = Section.at("volgrid", () -> volgrid.read("every", IndexSettings::interval));
        if (every != null) {
            intervalMillis = every;
            plan.every(Duration.ofMillis(every));
        }
        for (String name : Section.at("volgrid", () -> volgrid.list("index"))) {
            Section.at("index " + name, () -> plan.index(name));
        }
        if (Section.at("volgrid", () -> volgrid.isOn("keep-indices"))) {
            plan.keepIndices();
        }
        volgrid.forEach("markets", this::readMarket);
        volgrid.forEach("pools", this::readPool);
        volgrid.forEach("indices", this::readIndex);
        volgrid.forEach("composites", this::readComposite);
        return plan;
    }

    private void readMarket(String name, Section section) {
        MarketId market = name.equals(EVERY_MARKET) ? null : MarketId.parse(name);
        Parameters parameters = section.parametersExcept(List.of());
        MarketId example = market == null ? MarketId.parse("any-btc") : market;
        Parameter.complete(
                MarketRules.PARAMETERS,
                Parameter.spellOutDefaults(MarketRules.PARAMETERS, parameters, example),
                example);
        plan.market(market, parameters);
    }

    private void readPool(String name, Section section) {
        section.requireOnly(List.of("members", "interval", "wait"));
        List<MarketId> members = Section.at(
                "members",
                () -> section.list("members").stream().map(MarketId::parse).toList());
        Pool pool = new Pool(MarketId.parse(name), members, intervalOf(section, intervalMillis), waitOf(section));
        poolIntervals.put(pool.market(), pool.intervalMillis());
        plan.pool(pool);
    }

    private void readIndex(String id, Section section) {
        IndexName parsed = IndexName.parse(id);
        MarketId implied = parsed == null ? null : parsed.market(MarketId.DEFAULT_VENUE);
        Method stated = section.read("method", Methods::latest);
        Method method = stated == null && parsed != null ? Methods.latest(parsed.method()) : stated;
        List<String> keys = new ArrayList<>(INDEX_KEYS);
        for (String name : method == null ? Methods.names() : List.of(method.name())) {
            Methods.latest(name).parameters().forEach(parameter -> keys.add(parameter.name()));
        }
        Integer revision = section.read("revision", text -> (int) Parameter.readNumber(text, 1, 1_000));
        if (revision == null) {
            section.requireOnly(keys);
        }
        MarketId given = section.read("market", MarketId::parse);
        MarketId market = given == null ? implied : given;
        if (method == null || market == null) {
            throw new BadInputException("needs a '" + (method == null ? "method" : "market") + "'");
        }
        if (market.asset().startsWith(Composite.ASSET)) {
            throw new BadInputException("is a composite: define it under volgrid.composites");
        }
        int tenorDays = section.read(
                "tenor", IndexSettings::days, parsed == null ? method.defaultTenorDays() : parsed.tenorDays());
        String standardId = new IndexName(null, null, method.name(), tenorDays)
                .spec(intervalMillis)
                .id(market);
        boolean isStandard = parsed != null && implied != null && endsWithTenor(id, parsed);
        if (isStandard && !standardId.equals(withoutDefaultVenue(id))) {
            throw new BadInputException("this id is the usual name of another index: call it " + standardId
                    + ", or give it an id of another form");
        }
        IndexSpec spec = new IndexSpec(
                isStandard ? null : id,
                method.name(),
                revision == null ? method.revision() : revision,
                tenorDays,
                intervalOf(section, poolIntervals.getOrDefault(market, intervalMillis)),
                section.parametersExcept(INDEX_KEYS));
        Parameter.complete(Methods.of(spec).parameters(), spec.parameters(), market);
        define(market, spec, revision != null);
    }

    private void define(MarketId market, IndexSpec spec, boolean namesRevision) {
        if (defined.put(spec.id(market), new Composite.Member(market, spec)) != null) {
            throw new BadInputException("is defined twice");
        }
        if (namesRevision) {
            plan.define(market, spec);
        } else {
            plan.defineAtStoredRevision(market, spec);
        }
    }

    private void readComposite(String id, Section section) {
        section.requireOnly(List.of("members", "market", "interval", "wait"));
        if (defined.containsKey(id)) {
            throw new BadInputException("is defined under volgrid.indices too");
        }
        IndexName name = IndexName.parse(id);
        boolean isStandard = name != null && name.asset() != null && endsWithTenor(id, name);
        if (name != null && isStandard && !(name.isComposite() && name.method().equals(Composite.METHOD))) {
            throw new BadInputException("this id is the usual name of another index: give it an id of another form");
        }
        List<String> ids = section.list("members");
        MarketId market = section.read("market", MarketId::parse);
        if (name != null && isStandard) {
            String venue = Objects.requireNonNullElse(name.venue(), MarketId.DEFAULT_VENUE);
            String suffix = "-" + Composite.METHOD + "-" + name.tenorDays() + "d";
            ids = section.has("members") ? ids : List.of(venue + "-btc" + suffix, venue + "-eth" + suffix);
            market = market == null ? Composite.usualMarket(venue, name.tenorDays()) : market;
        } else if (market == null) {
            market = Section.at("needs a 'market'", () -> new MarketId(Composite.ASSET, id.replaceAll("[.-]", "_")));
        }
        List<Composite.Member> members = ids.stream().map(this::member).toList();
        int tenorDays = name != null && isStandard
                ? name.tenorDays()
                : members.stream()
                        .mapToInt(member -> member.spec().tenorDays())
                        .max()
                        .orElse(1);
        Composite composite = new Composite(
                market,
                isStandard ? withoutDefaultVenue(id) : id,
                tenorDays,
                intervalOf(section, intervalMillis),
                members,
                waitOf(section));
        plan.composite(composite);
    }

    private Composite.Member member(String id) {
        Composite.Member own = defined.get(id);
        if (own != null) {
            return own;
        }
        IndexName name = IndexName.parse(id);
        MarketId market = name == null ? null : name.market(MarketId.DEFAULT_VENUE);
        if (name == null || market == null) {
            Set<String> near = new TreeSet<>(defined.keySet());
            near.addAll(List.of("btc-dvix-7d", "eth-dvix-7d"));
            throw Spelling.unknown("member", id, near);
        }
        IndexSpec spec = name.spec(poolIntervals.getOrDefault(market, intervalMillis));
        return defined.getOrDefault(spec.id(market), new Composite.Member(market, spec));
    }

    private static boolean endsWithTenor(String id, IndexName name) {
        return id.endsWith("-" + name.tenorDays() + "d");
    }

    private static String withoutDefaultVenue(String id) {
        String prefix = MarketId.DEFAULT_VENUE + "-";
        return id.startsWith(prefix) ? id.substring(prefix.length()) : id;
    }

    private static int days(String text) {
        Matcher parts = DAYS.matcher(text.strip());
        if (!parts.matches()) {
            throw new BadInputException("must be whole days, such as 30d, not '" + Spelling.shorten(text) + "'");
        }
        return Integer.parseInt(parts.group(1));
    }

    private static long intervalOf(Section section, long otherwise) {
        return section.read("interval", IndexSettings::interval, otherwise);
    }

    /** Parses a duration, and has IndexSpec check that it is a valid interval. */
    private static long interval(String text) {
        return new IndexSpec(null, Composite.METHOD, 1, 1, Durations.parseMillis(text), Parameters.NONE)
                .intervalMillis();
    }

    private static long waitOf(Section section) {
        return section.read("wait", Durations::parseMillis, Composite.DEFAULT_WAIT_MILLIS);
    }
}
