package io.volgrid.calculators.derived;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a composite's members must have in common for their weighted mean to be a volatility. */
final class MemberRules {
    private MemberRules() {}

    /** Refuses members that differ in tenor, or that hold one asset twice. */
    static void check(String composite, List<Composite.Member> members) {
        Map<String, Composite.Member> byAsset = new HashMap<>();
        for (Composite.Member member : members) {
            Composite.Member first = members.get(0);
            if (member.spec().tenorDays() != first.spec().tenorDays()) {
                throw new BadInputException("the members of the composite " + composite + " differ in tenor: "
                        + first.id() + " has " + first.spec().tenorDays() + "d, and " + member.id() + " has "
                        + member.spec().tenorDays() + "d");
            }
            MarketId market = member.market();
            Composite.Member twin = byAsset.putIfAbsent(market.asset(), member);
            if (twin != null) {
                String advice = twin.market().equals(market)
                        ? ""
                        : ". To combine venues, define a pool under volgrid.pools and make its dvix the member";
                throw new BadInputException("the composite " + composite + " holds " + market.asset() + " twice, in "
                        + twin.id() + " and " + member.id() + ", so its market value would count twice" + advice);
            }
        }
    }
}
