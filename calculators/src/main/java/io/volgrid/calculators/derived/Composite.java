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
 * The dVIX of several assets at one tenor, weighted by market value. It is the only index of a market of its own.
 *
 * @param waitMillis how long a node waits for a member on the wall clock, before it records the member's absence
 */
public record Composite(
        MarketId market, String id, int tenorDays, long intervalMillis, List<Member> members, long waitMillis) {
    public static final String METHOD = "dvix";

    /** What stands for the asset in a composite's usual id. */
    public static final String ASSET = Dvix.COMPOSITE;

    /** Long enough for a member's market to move to another node. */
    public static final long DEFAULT_WAIT_MILLIS = 20 * Millis.SECOND;

    /** The earlier name of {@link #DEFAULT_WAIT_MILLIS}. */
    public static final long USUAL_WAIT_MILLIS = DEFAULT_WAIT_MILLIS;

    /** An index of another market. */
    public record Member(MarketId market, IndexSpec spec) {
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
     * Checks the composites in settings that name their members by id alone, as a settings tick does. Only a usual id
     * tells its asset and tenor, so other members are passed over. A stored log is never checked.
     *
     * @throws BadInputException if members differ in tenor or hold one asset twice
     */
    public static void checkMembers(MarketId market, MarketSettings settings) {
        for (IndexSpec spec : settings.indices()) {
            if (spec.method().equals(METHOD) && spec.parameters().values().containsKey(Dvix.MEMBERS.name())) {
                List<Member> members = Dvix.MEMBERS.in(spec.parameters()).stream()
                        .flatMap(id -> usualMember(id, spec.intervalMillis()).stream())
                        .toList();
                requireCompatible(spec.id(market), members);
            }
        }
    }

    /** Refuses members that differ in tenor, or that hold one asset twice. */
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
            Member twin = byAsset.putIfAbsent(market.asset(), member);
            if (twin != null) {
                String advice = twin.market().equals(market)
                        ? ""
                        : ". To combine venues, define a pool under volgrid.pools and make its dvix the member";
                throw new BadInputException("the composite " + composite + " holds " + market.asset() + " twice, in "
                        + twin.id() + " and " + member.id() + ", so its market value would count twice" + advice);
            }
        }
    }

    private static Optional<Member> usualMember(String id, long intervalMillis) {
        IndexName name = IndexName.parse(id);
        MarketId market = name == null ? null : name.market(MarketId.DEFAULT_VENUE);
        if (name == null || market == null || !id.endsWith("-" + name.tenorDays() + "d")) {
            return Optional.empty();
        }
        return Optional.of(new Member(market, name.spec(intervalMillis)));
    }

    /** The market of {@code [VENUE-]composite-dvix-TENOR}. */
    public static MarketId usualMarket(String venue, int tenorDays) {
        boolean isUsualTenor = tenorDays == Methods.latest(METHOD).defaultTenorDays();
        return new MarketId(venue, isUsualTenor ? ASSET : ASSET + "_" + tenorDays + "d");
    }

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
