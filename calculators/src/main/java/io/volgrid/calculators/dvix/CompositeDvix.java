package io.volgrid.calculators.dvix;

import io.volgrid.calculators.method.Blend;
import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.Finite;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.method.StrikeLog;
import io.volgrid.calculators.method.TermResult;
import io.volgrid.calculators.model.Reading;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.LongFunction;

/** The members' values, weighted by market value. Every member is required: weights are never redistributed. */
record CompositeDvix(List<String> members) implements Calculator {
    @Override
    public List<Long> candidates(long cutMillis, long tenorMillis, List<Listing> listings) {
        return List.of();
    }

    @Override
    public TermResult term(Chain chain, List<Double> memory, StrikeLog log) {
        return TermResult.missing(Reason.NO_EXPIRIES);
    }

    @Override
    public Reading blend(MarketFacts facts, long tenorMillis, List<Long> candidates, LongFunction<TermResult> terms) {
        List<Reading.Member> parts = new ArrayList<>();
        Reason failure = null;
        for (String index : members) {
            Tick.Member member = facts.member(index);
            if (member == null) {
                failure = Blend.prevailing(failure, Reason.MARKET_SILENT);
            } else if (member.raw() == null) {
                failure = Blend.prevailing(failure, Objects.requireNonNull(member.reason()));
            } else if (member.marketCapUsd() == null) {
                failure = Blend.prevailing(failure, Reason.NO_SUPPLY);
            } else {
                parts.add(new Reading.Member(index, member.raw(), member.marketCapUsd(), 0));
            }
        }
        return failure == null ? weigh(parts) : Reading.missing(failure, List.of());
    }

    private static Reading weigh(List<Reading.Member> parts) {
        double totalUsd = 0;
        for (Reading.Member part : parts) {
            totalUsd += part.marketCapUsd();
        }
        if (!Finite.isPositive(totalUsd)) {
            return Reading.missing(Reason.NO_SUPPLY, List.of());
        }
        double index = 0;
        List<Reading.Member> weighted = new ArrayList<>();
        for (Reading.Member part : parts) {
            double weight = part.marketCapUsd() / totalUsd;
            index += weight * part.raw();
            weighted.add(new Reading.Member(part.index(), part.raw(), part.marketCapUsd(), weight));
        }
        return Blend.isPublishable(index)
                ? Dvix.withFee(new Reading(index, null, List.of(), Collections.emptySortedMap(), weighted))
                : Reading.missing(Reason.NEGATIVE_VARIANCE, List.of());
    }
}
