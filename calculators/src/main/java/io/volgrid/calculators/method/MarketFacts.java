package io.volgrid.calculators.method;

import io.volgrid.calculators.model.Tick;
import java.util.List;

/**
 * What holds for the whole market at a cut.
 *
 * @param spot in USD; 0 when unknown
 * @param supplyCoins the circulating supply; 0 when unknown
 * @param members in a derived market, the member values that count toward this cut, in log order
 */
public record MarketFacts(long cutMillis, double spot, double supplyCoins, List<Tick.Member> members) {}
