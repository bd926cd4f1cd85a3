package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Tick;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What holds for the whole market at a cut.
 *
 * @param spot in USD; 0 when unknown
 * @param supplyCoins the circulating supply; 0 when unknown
 * @param members in a derived market, the member values that count toward this cut, in log order
 */
public record MarketFacts(long cutMillis, double spot, double supplyCoins, List<Tick.Member> members) {
    /** The member's last tick for this very cut. A late tick for an earlier cut is not a value of this one. */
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
