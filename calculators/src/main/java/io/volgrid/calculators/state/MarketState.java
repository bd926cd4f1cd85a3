package io.volgrid.calculators.state;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.quality.CheckedCalculator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Reads a market's log: gives each tick its cut, routes it to its instrument, and plans each cut's work. */
public final class MarketState {
    /** Hears of each tick as it takes effect. */
    public interface Router {
        /** A tick for an instrument that is live at the open cut. */
        void route(Instrument instrument, Tick.OnInstrument tick);

        /** Any tick of the log, with the cut that it counts toward. */
        default void counted(Tick tick, long cutMillis) {}
    }

    private final MarketId market;
    private final Router router;
    private final FailureListener onFailure;
    private final OptionActivity activity;
    private final Directory directory;
    private final References references;
    private final WaitingTicks waiting = new WaitingTicks();
    private final MemberTicks members = new MemberTicks();
    private final SortedMap<String, Long> lastCuts;
    private MarketRules rules;
    private Tick.Feed.State feed;
    private long closedMillis;
    private long lastDataMillis;

    /** The first cut not yet closed. Ticks that wait for it are let in only when more of the log is read. */
    private long openMillis;

    public MarketState(MarketId market, MarketSnapshot from, Router router, FailureListener onFailure) {
        this.market = market;
        this.router = router;
        this.onFailure = onFailure;
        rules = new MarketRules(market, from.settings(), onFailure);
        activity = new OptionActivity(from.lastOptionTicks());
        directory = new Directory(from.instruments());
        references = new References(from.reference());
        from.waiting().forEach(waiting::add);
        lastCuts = new TreeMap<>(from.lastCuts());
        feed = from.feed();
        closedMillis = from.closedMillis();
        lastDataMillis = from.lastDataMillis();
        openMillis = rules.firstCutFrom(closedMillis + 1);
    }

    /** The state as it stands. It is whole only straight after {@link #closeNext}, or before any tick. */
    public MarketSnapshot snapshot() {
        return new MarketSnapshot(
                rules.settings,
                closedMillis,
                lastDataMillis,
                feed,
                references.snapshot(),
                directory.all().stream().map(entry -> entry.instrument).toList(),
                waiting.all(),
                new TreeMap<>(lastCuts),
                activity.snapshot());
    }

    /** Takes the log's next entry, other than a clock. */
    public void accept(Tick tick) {
        if (tick.dueMillis() > openMillis) {
            waiting.add(tick);
        } else {
            admitWaiting();
            apply(tick.unpinned());
        }
    }

    /** Closes the open cut, or a run of silent cuts, at or before the time. Null when there is none left to close. */
    public @Nullable CutPlan closeNext(long throughMillis) {
        if (openMillis > throughMillis) {
            return null;
        }
        admitWaiting();
        return close(lastCutOfRun(throughMillis), false);
    }

    /** Closes the open cut with every index due, whether or not the time lies on its grid. This is how calc cuts. */
    public CutPlan closeForAll() {
        admitWaiting();
        return close(openMillis, true);
    }

    /** Moves the open cut to a time off the grid. All ticks up to that time then count toward it. */
    public void openAt(long cutMillis) {
        openMillis = cutMillis;
    }

    public long openMillis() {
        return openMillis;
    }

    /** The first cut at or after the time. At some cuts no index publishes, and one only takes a sample. */
    public long firstCutFrom(long timeMillis) {
        return rules.firstCutFrom(timeMillis);
    }

    /** Whether an instrument of this name is live. */
    public boolean lists(String instrument) {
        return directory.find(instrument) != null;
    }

    public long closedMillis() {
        return closedMillis;
    }

    public long lastDataMillis() {
        return lastDataMillis;
    }

    public Tick.Feed.State feed() {
        return feed;
    }

    public MarketSettings settings() {
        return rules.settings;
    }

    public double spot() {
        return references.spot();
    }

    /** Why no index could have a value at the cut just closed, if that is so. */
    public Optional<Reason> outage() {
        return rules.indices.stream()
                .map(index -> index.spec().intervalMillis())
                .max(Comparator.naturalOrder())
                .map(longestMillis -> blocked(longestMillis, closedMillis));
    }

    /** Every live instrument, with the expiries that hold its prices. */
    public List<CutPlan.Change> places() {
        return directory.all().stream().map(directory::placeOf).toList();
    }

    /** For each expiry that lists options, a cut that asks for nothing: enough to build its chain. */
    public List<ExpiryCut> chainsAtClose() {
        LongToDoubleFunction curve = references.curve(closedMillis, rules);
        List<ExpiryCut> cuts = new ArrayList<>();
        directory.groups().forEach((expiry, group) -> {
            if (group.hasOptions) {
                cuts.add(expiryCut(expiry, group, closedMillis, curve, List.of(), List.of()));
            }
        });
        return cuts;
    }

    /** Lets in the ticks that waited for the open cut. */
    public void admitWaiting() {
        if (waiting.earliestDueMillis() <= openMillis) {
            waiting.takeDue(openMillis).forEach(tick -> apply(tick.unpinned()));
        }
    }

    private void apply(Tick tick) {
        router.counted(tick, openMillis);
        Tick.OnInstrument priced = tick.priced();
        if (priced != null) {
            heard(tick);
            Instrument instrument = route(priced);
            if (instrument != null && instrument.kind() != Instrument.Kind.FUTURE && rules.frozenMove.isPresent()) {
                activity.optionTicked(instrument.expiryMillis(), tick.timeMillis(), references.tickedSpot());
            }
        } else if (tick instanceof Tick.Definition definition) {
            define(definition.instrument());
        } else if (tick instanceof Tick.Settings change) {
            rules = new MarketRules(market, change.settings(), onFailure);
            if (rules.frozenMove.isEmpty()) {
                activity.clear();
            }
        } else if (tick instanceof Tick.Feed change) {
            changeFeed(change);
        } else if (tick instanceof Tick.Member member) {
            heard(tick);
            members.add(member);
        } else {
            if (tick instanceof Tick.Spot || tick instanceof Tick.Forward) {
                heard(tick);
            }
            if (tick instanceof Tick.Spot spot) {
                activity.spotTicked(spot.timeMillis(), spot.price());
            }
            references.apply(tick);
        }
    }

    private void heard(Tick marketData) {
        lastDataMillis = Math.max(lastDataMillis, marketData.timeMillis());
    }

    private void define(Instrument instrument) {
        Directory.Entry known = directory.find(instrument.name());
        if (known == null ? instrument.expiryMillis() > openMillis : !known.instrument.equals(instrument)) {
            directory.define(instrument);
        }
    }

    /** Returns the tick's instrument, or null if it is unknown or has expired. */
    private @Nullable Instrument route(Tick.OnInstrument given) {
        Tick.OnInstrument tick = rules.asItCounts(given);
        Directory.Entry entry = directory.find(tick.instrument());
        if (entry == null) {
            Instrument named = InstrumentNames.parse(tick.instrument());
            if (named == null || named.expiryMillis() <= openMillis) {
                return null;
            }
            entry = directory.define(named);
        }
        directory.touch(entry);
        if (entry.instrument.kind() == Instrument.Kind.FUTURE) {
            references.observeFuture(entry.instrument.expiryMillis(), tick);
        }
        router.route(entry.instrument, tick);
        return entry.instrument;
    }

    private void changeFeed(Tick.Feed change) {
        feed = change.state();
        if (feed != Tick.Feed.State.LIVE) {
            for (Directory.Entry entry : directory.all()) {
                route(new Tick.Book(change.timeMillis(), entry.instrument.name(), OrderBook.EMPTY));
            }
        }
    }

    /** The open cut; or, when no index can have a value, the last time up to which that stays so for one reason. */
    private long lastCutOfRun(long throughMillis) {
        if (directory.hasChanges()
                || rules.indices.stream()
                        .anyMatch(index -> blocked(index.spec().intervalMillis(), openMillis) == null)) {
            return openMillis;
        }
        long nextEvent = Math.min(waiting.earliestDueMillis(), rules.calendar.nextChangeMillis(openMillis));
        long limit = Math.min(throughMillis, nextEvent - 1);
        long last = openMillis;
        for (MarketRules.Index index : rules.indices) {
            last = Math.max(last, Millis.floor(limit, index.spec().intervalMillis()));
            last = Math.max(last, Millis.floor(limit, index.sampleMillis()));
        }
        return last;
    }

    /** Why an index of this interval can have no value at the cut. It may go without data for its interval. */
    private @Nullable Reason blocked(long intervalMillis, long cutMillis) {
        if (!rules.calendar.isOpen(cutMillis)) {
            return Reason.MARKET_CLOSED;
        }
        if (feed != Tick.Feed.State.LIVE) {
            return Reason.FEED_DOWN;
        }
        return cutMillis - lastDataMillis > Math.max(rules.silenceMillis, intervalMillis) ? Reason.MARKET_SILENT : null;
    }

    private CutPlan close(long throughMillis, boolean forAll) {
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
        CutPlan plan = new CutPlan(
                throughMillis,
                changed,
                expiryCuts(throughMillis, changed, requests),
                indexCuts,
                directory.takeDropped(),
                expired);
        members.clear();
        closedMillis = throughMillis;
        openMillis = rules.firstCutFrom(closedMillis + 1);
        return plan;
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
        Reason blocked = blocked(index.spec().intervalMillis(), cutMillis);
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
                CheckedCalculator.RULES_REVISION);
    }

    /** Whether the index updates its memory at the open cut, as one with its sampling interval would. */
    private boolean takesSample(MarketRules.Index index, boolean forAll) {
        return index.calculator().hasMemory()
                && (forAll || Math.floorMod(openMillis, index.sampleMillis()) == 0)
                && blocked(index.sampleMillis(), openMillis) == null;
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
