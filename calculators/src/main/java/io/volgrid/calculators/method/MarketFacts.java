package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Tick;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The market-wide data at a cut.
 *
 * @param spot in USD; 0 when unknown
 * @param supplyCoins the circulating supply; 0 when unknown
 * @param members in a derived market, the member values that count toward this cut, in log order
 */
public record MarketFacts(long cutMillis, double spot, double supplyCoins, List<Tick.Member> members) {
    /** The member's last tick for exactly this cut, or null. A late tick for an earlier cut does not count. */
    public Tick.@Nullable Member member(String index) {
        Tick.Member found = null;
        for (Tick.Member member : members) {
            if (member.timeMillis() == cutMillis && member.index().equals(index)) {
                found = member;
            }
        }
        return found;
    }
}
