package io.volgrid.calculators.derived;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import java.util.List;
import java.util.Set;

/**
 * A market whose quotes are the best bid and offer, in USD, of several venues' markets in one asset.
 *
 * @param members one or more distinct other markets in the same asset, which the constructor sorts. It throws
 *     {@link BadInputException} for any others
 * @param waitMillis how long a node on the wall clock waits for a member before it continues without its quotes
 */
public record Pool(MarketId market, List<MarketId> members, long intervalMillis, long waitMillis) {
    public Pool {
        members = members.stream().sorted().toList();
        if (members.isEmpty() || Set.copyOf(members).size() < members.size() || members.contains(market)) {
            throw new BadInputException("a pool needs other markets as members, each named once");
        }
        for (MarketId member : members) {
            if (!member.asset().equals(market.asset())) {
                throw new BadInputException("the member " + member + " is not a market in " + market.asset());
            }
        }
    }
}
