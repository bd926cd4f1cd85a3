package io.volgrid.calculators.state;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.quality.CheckedCalculator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Plans the work of one cut from the parts of a {@link MarketState}: what each expiry and index must calculate. */
record CutPlanner(
        MarketRules rules,
        Directory directory,
        References references,
        OptionActivity activity,
        MemberTicks members,
        SortedMap<String, Long> lastCuts,
        Map<String, Tick.LastValue> lastValues,
        long openMillis,
        Outage outage) {
    /** Gives the reason why an index of an interval can have no value at a cut, or null if the market is live. */
    interface Outage {
        @Nullable
        Reason at(long intervalMillis, long cutMillis);
    }

    /** Plans the open cut, or a run of cuts from it. Also drops what has expired and clears the recorded changes. */
    CutPlan plan(long throughMillis, boolean forAll) {
        List<Long> expired = directory.expire(throughMillis);
        references.expire(throughMillis);
        activity.expire(throughMillis);
        List<CutPlan.Change> changed = directory.takeChanges();
        List<Calculator.Listing> listings = listings();
        List<IndexCut> indexCuts = new ArrayList<>();
        Map<Long, List<ExpiryCut.Request>> requests = new HashMap<>();
        for (MarketRules.Index index : rules.indices) {
            long intervalMillis = forAll ? 1 : index.spec().intervalMillis();
            long first = Millis.ceil(openMillis, intervalMillis);
            List<Long> candidates = List.of();
            if (first <= throughMillis) {
                IndexCut cut = indexCut(index, first, Millis.floor(throughMillis, intervalMillis), listings);
                indexCuts.add(cut);
                candidates = cut.candidates();
            }
            addRequests(index, candidates, takesSample(index, forAll), listings, requests);
        }
        members.clear();
        List<ExpiryCut> expiryCuts = expiryCuts(throughMillis, changed, requests);
        return new CutPlan(throughMillis, changed, expiryCuts, indexCuts, directory.takeDropped(), expired);
    }

    /** For each expiry that lists options, a cut without requests, which is enough to build its chain. */
    List<ExpiryCut> emptyCuts(long cutMillis) {
        LongToDoubleFunction curve = references.curve(cutMillis, rules);
        List<ExpiryCut> cuts = new ArrayList<>();
        directory.groups().forEach((expiry, group) -> {
            if (group.hasOptions) {
                cuts.add(expiryCut(expiry, group, cutMillis, curve, List.of(), List.of()));
            }
        });
        return cuts;
    }

    private List<Calculator.Listing> listings() {
        List<Calculator.Listing> listings = new ArrayList<>();
        directory.groups().forEach((expiry, group) -> {
            if (group.hasOptions) {
                listings.add(new Calculator.Listing(
                        expiry, group.monthly != null ? group.monthly : rules.calendar.isMonthly(expiry)));
            }
        });
        return listings;
    }

    private IndexCut indexCut(
            MarketRules.Index index, long cutMillis, long untilMillis, List<Calculator.Listing> listings) {
        Reason blocked = outage.at(index.spec().intervalMillis(), cutMillis);
        List<Long> candidates = blocked == null
                ? index.calculator().candidates(cutMillis, index.spec().tenorMillis(), listings)
                : List.of();
        Long previous = lastCuts.put(index.id(), untilMillis);
        return new IndexCut(
                index.id(),
                index.spec(),
                previous == null ? Millis.NEVER : previous,
                untilMillis,
                rules.republishMillis,
                new MarketFacts(cutMillis, references.spot(), references.supplyCoins(rules), members.all()),
                candidates == null ? Reason.CALCULATION_FAILED : blocked,
                candidates == null ? List.of() : candidates,
                CheckedCalculator.RULES_REVISION,
                lastValues.get(index.id()));
    }

    /** Whether the index updates its memory at the open cut. */
    private boolean takesSample(MarketRules.Index index, boolean forAll) {
        return index.calculator().hasMemory()
                && (forAll || Math.floorMod(openMillis, index.sampleMillis()) == 0)
                && outage.at(index.sampleMillis(), openMillis) == null;
    }

    private static void addRequests(
            MarketRules.Index index,
            List<Long> candidates,
            boolean takesSample,
            List<Calculator.Listing> listings,
            Map<Long, List<ExpiryCut.Request>> requests) {
        for (Calculator.Listing listing : listings) {
            boolean wantsTerm = candidates.contains(listing.expiryMillis());
            if (wantsTerm || takesSample) {
                requests.computeIfAbsent(listing.expiryMillis(), expiry -> new ArrayList<>())
                        .add(new ExpiryCut.Request(index.id(), index.spec(), wantsTerm, !takesSample));
            }
        }
    }

    private List<ExpiryCut> expiryCuts(
            long cutMillis, List<CutPlan.Change> changed, Map<Long, List<ExpiryCut.Request>> requests) {
        Set<Long> reportedTo = new HashSet<>();
        changed.forEach(change -> reportedTo.addAll(change.expiries()));
        LongToDoubleFunction curve = requests.isEmpty() ? null : references.curve(cutMillis, rules);
        List<ExpiryCut> cuts = new ArrayList<>();
        directory.groups().forEach((expiry, group) -> {
            List<String> removed = group.takeRemoved();
            if (requests.containsKey(expiry) || reportedTo.contains(expiry) || !removed.isEmpty()) {
                cuts.add(expiryCut(expiry, group, cutMillis, curve, removed, requests.getOrDefault(expiry, List.of())));
            }
        });
        return cuts;
    }

    private ExpiryCut expiryCut(
            long expiryMillis,
            Directory.Group group,
            long cutMillis,
            @Nullable LongToDoubleFunction curve,
            List<String> removed,
            List<ExpiryCut.Request> requests) {
        Double rate = references.statedRate(expiryMillis, rules);
        if (rate == null && curve != null) {
            rate = curve.applyAsDouble(expiryMillis - cutMillis);
        }
        boolean settlesIntoFuture =
                group.namesFuture || rules.settlesIntoFuture(group.quotedIn == Instrument.Currency.COIN, cutMillis);
        Chain.Context context = new Chain.Context(
                cutMillis,
                references.spot(),
                references.forward(expiryMillis),
                rate,
                settlesIntoFuture,
                activity.isFrozen(expiryMillis, cutMillis, references.tickedSpot(), rules));
        return new ExpiryCut(expiryMillis, context, group.quotedIn, group.future, removed, requests);
    }
}
