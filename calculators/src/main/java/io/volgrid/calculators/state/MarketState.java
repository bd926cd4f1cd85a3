package io.volgrid.calculators.state;

import io.volgrid.calculators.method.Calculator;
import io.volgrid.calculators.method.Chain;
import io.volgrid.calculators.method.MarketFacts;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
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
    /** A cut's member values travel in one message. */
    private static final int MOST_MEMBERS = 256;

    /** Hears of each tick as it takes effect. */
    public interface Router {
        /** A tick for an instrument that is live at the open cut. */
        void route(Instrument instrument, Tick.OnInstrument tick);

        /** Any tick of the log, with the cut that it counts toward. */
        default void counted(Tick tick, long cutMillis) {}
    }

    private final MarketId market;
    private final Router router;
    private final Directory directory;
    private final References references;
    private final WaitingTicks waiting = new WaitingTicks();
    private final List<Tick.Member> members = new ArrayList<>();
    private final SortedMap<String, Long> lastCuts;
    private MarketRules rules;
    private Tick.Feed.State feed;
    private long closedMillis;
    private long lastDataMillis;

    /** The first cut not yet closed. Ticks that wait for it are let in only when more of the log is read. */
    private long openMillis;

    public MarketState(MarketId market, MarketSnapshot from, Router router) {
        this.market = market;
        this.router = router;
        rules = new MarketRules(market, from.settings());
        directory = new Directory(from.instruments());
        references = new References(from.reference());
        from.waiting().forEach(waiting::add);
        lastCuts = new TreeMap<>(from.lastCuts());
        feed = from.feed();
        closedMillis = from.closedMillis();
        lastDataMillis = from.lastDataMillis();
        openMillis = rules.settings.firstCutFrom(closedMillis + 1);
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
                new TreeMap<>(lastCuts));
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
                .max(Comparator.comparingLong(rules::silenceMillis))
                .map(mostPatient -> blocked(mostPatient, closedMillis));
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
            route(priced);
        } else if (tick instanceof Tick.Definition definition) {
            define(definition.instrument());
        } else if (tick instanceof Tick.Settings change) {
            rules = new MarketRules(market, change.settings());
        } else if (tick instanceof Tick.Feed change) {
            changeFeed(change);
        } else if (tick instanceof Tick.Member member) {
            heard(tick);
            if (members.size() == MOST_MEMBERS) {
                members.remove(0);
            }
            members.add(member);
        } else {
            if (tick instanceof Tick.Spot || tick instanceof Tick.Forward) {
                heard(tick);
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

    private void route(Tick.OnInstrument tick) {
        Directory.Entry entry = directory.find(tick.instrument());
        if (entry == null) {
            Instrument named = InstrumentNames.parse(tick.instrument());
            if (named == null || named.expiryMillis() <= openMillis) {
                return;
            }
            entry = directory.define(named);
        }
        directory.touch(entry);
        if (entry.instrument.kind() == Instrument.Kind.FUTURE) {
            references.observeFuture(entry.instrument.expiryMillis(), tick);
        }
        if (rules.blockTradesDrag && tick instanceof Tick.Trade trade) {
            router.route(
                    entry.instrument,
                    new Tick.Trade(
                            trade.timeMillis(),
                            trade.instrument(),
                            trade.price(),
                            trade.size(),
                            trade.id(),
                            false,
                            false));
        } else {
            router.route(entry.instrument, tick);
        }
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
        if (directory.hasChanges() || rules.indices.stream().anyMatch(index -> blocked(index, openMillis) == null)) {
            return openMillis;
        }
        long nextEvent = Math.min(waiting.earliestDueMillis(), rules.calendar.nextChangeMillis(openMillis));
        long limit = Math.min(throughMillis, nextEvent - 1);
        long last = openMillis;
        for (MarketRules.Index index : rules.indices) {
            last = Math.max(last, Millis.floor(limit, index.spec().intervalMillis()));
        }
        return last;
    }

    private @Nullable Reason blocked(MarketRules.Index index, long cutMillis) {
        if (!rules.calendar.isOpen(cutMillis)) {
            return Reason.MARKET_CLOSED;
        }
        if (feed != Tick.Feed.State.LIVE) {
            return Reason.FEED_DOWN;
        }
        return cutMillis - lastDataMillis > rules.silenceMillis(index) ? Reason.MARKET_SILENT : null;
    }

    private CutPlan close(long throughMillis, boolean forAll) {
        List<Long> expired = directory.expire(throughMillis);
        references.expire(throughMillis);
        List<CutPlan.Change> changed = directory.takeChanges();
        List<Calculator.Listing> listings = listings();
        List<IndexCut> indexCuts = new ArrayList<>();
        Map<Long, List<ExpiryCut.Request>> requests = new HashMap<>();
        for (MarketRules.Index index : rules.indices) {
            long intervalMillis = forAll ? 1 : index.spec().intervalMillis();
            long first = Millis.ceil(openMillis, intervalMillis);
            if (first <= throughMillis) {
                IndexCut cut = indexCut(index, first, Millis.floor(throughMillis, intervalMillis), listings);
                indexCuts.add(cut);
                addRequests(index, cut, listings, requests);
            }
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
        openMillis = rules.settings.firstCutFrom(closedMillis + 1);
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
        Reason blocked = blocked(index, cutMillis);
        Long previous = lastCuts.put(index.id(), untilMillis);
        return new IndexCut(
                index.id(),
                index.spec(),
                previous == null ? Millis.NEVER : previous,
                untilMillis,
                rules.republishMillis,
                new MarketFacts(cutMillis, references.spot(), references.supplyCoins(rules), List.copyOf(members)),
                blocked,
                blocked == null
                        ? index.calculator().candidates(cutMillis, index.spec().tenorMillis(), listings)
                        : List.of());
    }

    private static void addRequests(
            MarketRules.Index index,
            IndexCut cut,
            List<Calculator.Listing> listings,
            Map<Long, List<ExpiryCut.Request>> requests) {
        if (cut.blocked() != null) {
            return;
        }
        for (Calculator.Listing listing : listings) {
            boolean wantsTerm = cut.candidates().contains(listing.expiryMillis());
            if (wantsTerm || index.calculator().hasMemory()) {
                requests.computeIfAbsent(listing.expiryMillis(), expiry -> new ArrayList<>())
                        .add(new ExpiryCut.Request(index.id(), index.spec(), wantsTerm));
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
                cutMillis, references.spot(), references.forward(expiryMillis), rate, settlesIntoFuture);
        return new ExpiryCut(expiryMillis, context, group.quotedIn, group.future, removed, requests);
    }
}
