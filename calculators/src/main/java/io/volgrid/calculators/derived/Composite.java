package io.volgrid.calculators.derived;

import io.volgrid.calculators.Methods;
import io.volgrid.calculators.dvix.Dvix;
import io.volgrid.calculators.engine.IndexName;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.IndexSpec;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Parameters;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The dVIX of several assets at one tenor, weighted by market value. It is the only index of its own market.
 *
 * @param intervalMillis a multiple of every member's interval
 * @param members one or more dVIX indices of the same tenor, each of a different asset and none a composite. The
 *     constructor throws {@link BadInputException} for other members or another interval
 * @param waitMillis how long a node on the wall clock waits for a member before it records the member as absent
 */
public record Composite(
        MarketId market, String id, int tenorDays, long intervalMillis, List<Member> members, long waitMillis) {
    /** The only method that has a composite. */
    public static final String METHOD = "dvix";

    /** The word that takes the place of the asset in a composite's standard id. */
    public static final String ASSET = Dvix.COMPOSITE;

    /** The default wait, 20 seconds: long enough for a member's market to move to another node. */
    public static final long DEFAULT_WAIT_MILLIS = 20 * Millis.SECOND;

    /** An alias of {@link #DEFAULT_WAIT_MILLIS}. */
    public static final long USUAL_WAIT_MILLIS = DEFAULT_WAIT_MILLIS;

    /** An index of another market. */
    public record Member(MarketId market, IndexSpec spec) {
        /** {@return the id under which the member's market publishes it} */
        public String id() {
            return spec.id(market);
        }
    }

    public Composite {
        members = List.copyOf(members);
        if (members.isEmpty() || members.stream().map(Member::id).distinct().count() < members.size()) {
            throw new BadInputException("a composite needs members, each named once");
        }
        for (Member member : members) {
            IndexSpec spec = member.spec();
            if (!spec.method().equals(METHOD) || member.market().asset().startsWith(ASSET)) {
                throw new BadInputException("the member " + member.id() + " is not the dvix of one asset");
            }
            if (intervalMillis % spec.intervalMillis() != 0) {
                throw new BadInputException("the interval " + Durations.format(intervalMillis)
                        + " is no multiple of the interval of " + member.id() + ", which is "
                        + Durations.format(spec.intervalMillis()));
            }
        }
        requireCompatible(id, members);
    }

    /**
     * Checks the composites in settings that name their members by id alone, as a settings tick does. Only a standard
     * id gives an asset and a tenor, so other members are skipped. Do not call it on a stored log.
     *
     * @throws BadInputException if members differ in tenor, or two have the same asset
     */
    public static void checkMembers(MarketId market, MarketSettings settings) {
        for (IndexSpec spec : settings.indices()) {
            if (spec.method().equals(METHOD) && spec.parameters().values().containsKey(Dvix.MEMBERS.name())) {
                List<Member> members = Dvix.MEMBERS.in(spec.parameters()).stream()
                        .flatMap(id -> memberFromId(id, spec.intervalMillis()).stream())
                        .toList();
                requireCompatible(spec.id(market), members);
            }
        }
    }

    /** The weighted mean is a volatility only if the members share a tenor and each asset counts once. */
    private static void requireCompatible(String composite, List<Member> members) {
        Map<String, Member> byAsset = new HashMap<>();
        for (Member member : members) {
            Member first = members.get(0);
            if (member.spec().tenorDays() != first.spec().tenorDays()) {
                throw new BadInputException("the members of the composite " + composite + " differ in tenor: "
                        + first.id() + " has " + first.spec().tenorDays() + "d, and " + member.id() + " has "
                        + member.spec().tenorDays() + "d");
            }
            MarketId market = member.market();
            Member sameAsset = byAsset.putIfAbsent(market.asset(), member);
            if (sameAsset != null) {
                String advice = sameAsset.market().equals(market)
                        ? ""
                        : ". To combine venues, define a pool under volgrid.pools and make its dvix the member";
                throw new BadInputException("the composite " + composite + " holds " + market.asset() + " twice, in "
                        + sameAsset.id() + " and " + member.id() + ", so its market value would count twice" + advice);
            }
        }
    }

    private static Optional<Member> memberFromId(String id, long intervalMillis) {
        IndexName name = IndexName.parse(id);
        MarketId market = name == null ? null : name.market(MarketId.DEFAULT_VENUE);
        if (name == null || market == null || !id.endsWith("-" + name.tenorDays() + "d")) {
            return Optional.empty();
        }
        return Optional.of(new Member(market, name.spec(intervalMillis)));
    }

    /** {@return the market of {@code [VENUE-]composite-dvix-TENOR}, such as {@code okx-composite_30d}} */
    public static MarketId usualMarket(String venue, int tenorDays) {
        boolean isDefaultTenor = tenorDays == Methods.latest(METHOD).defaultTenorDays();
        return new MarketId(venue, isDefaultTenor ? ASSET : ASSET + "_" + tenorDays + "d");
    }

    /**
     * {@return the composite as an index of its market, at dVIX's latest revision}
     *
     * @throws BadInputException if the id, tenor or interval is outside {@link IndexSpec}'s limits
     */
    public IndexSpec spec() {
        String ids = members.stream().map(Member::id).collect(Collectors.joining(","));
        return new IndexSpec(
                id,
                METHOD,
                Methods.latest(METHOD).revision(),
                tenorDays,
                intervalMillis,
                Parameters.NONE.with(Dvix.MEMBERS.name(), ids));
    }
}
