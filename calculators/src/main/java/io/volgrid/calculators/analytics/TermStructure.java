package io.volgrid.calculators.analytics;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.quality.CheckedCalculator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;

/** VXBT at several tenors from one cut's chains, with the method's default parameters. */
public final class TermStructure {
    public static final List<Integer> TENOR_DAYS = List.of(7, 14, 21, 30, 60, 90, 180);

    /** The index at a tenor with its warnings, or why there is none. */
    public record Point(int tenorDays, Reading reading) {}

    private TermStructure() {}

    /** One point for each tenor. The chains are those of one cut, earliest first. */
    public static List<Point> of(List<Chain> chains, List<Integer> tenorDays) {
        CheckedCalculator vxbt = new CheckedCalculator(Defaults.VXBT);
        Map<Long, Chain> byExpiry = new HashMap<>();
        chains.forEach(chain -> byExpiry.put(chain.expiryMillis(), chain));
        Map<Long, TermResult> results = new HashMap<>();
        LongFunction<TermResult> terms = asked -> results.computeIfAbsent(
                asked, expiry -> vxbt.term(Objects.requireNonNull(byExpiry.get(expiry)), List.of(), StrikeLog.OFF));
        long cutMillis = chains.isEmpty() ? 0 : chains.get(0).context().cutMillis();
        MarketFacts facts = new MarketFacts(cutMillis, 0, 0, List.of());
        List<Calculator.Listing> listings = chains.stream()
                .map(chain -> new Calculator.Listing(chain.expiryMillis(), false))
                .toList();
        List<Point> points = new ArrayList<>();
        for (int days : tenorDays) {
            long tenorMillis = Defaults.tenorMillis(days);
            List<Long> candidates = Defaults.VXBT.candidates(cutMillis, tenorMillis, listings);
            points.add(new Point(days, vxbt.blend(facts, tenorMillis, candidates, terms)));
        }
        return points;
    }
}
