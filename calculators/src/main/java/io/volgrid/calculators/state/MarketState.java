package io.volgrid.calculators.state;

import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.OrderBook;
import io.volgrid.calculators.model.Reason;
import io.volgrid.calculators.model.Tick;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads a market's log: assigns each tick to a cut, routes it to its instrument, and decides when cuts close. */
public final class MarketState {
    /** Receives each tick as it takes effect. */
    public interface Router {
        /** A tick for an instrument that is live at the open cut. */
        void route(Instrument instrument, Tick.OnInstrument tick);

        /** An expiry's memory from an export's opening. It comes before the first cut is closed. */
        void restore(Tick.Memory memory);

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
    private final SortedMap<String, Tick.LastValue> lastValues;
    private MarketRules rules;
    private Tick.Feed.State feed;
    private long closedMillis;
    private long lastDataMillis;

    /** The first cut not yet closed. Ticks queued for it are applied only when more of the log is read. */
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
        lastValues = new TreeMap<>(from.lastValues());
        feed = from.feed();
        closedMillis = from.closedMillis();
        lastDataMillis = from.lastDataMillis();
        openMillis = rules.firstCutFrom(closedMillis + 1);
    }

    /** A copy of the state. It is complete only right after {@link #closeNext}, or before any tick. */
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
                activity.snapshot(),
                new TreeMap<>(lastValues));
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

    /** Closes the open cut for every index, even if the time is not on its grid. {@code calc} uses this. */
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

    /** The first cut at or after the time. At some cuts no index publishes, and an index only takes a sample. */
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

    /** The reason, if any, why no index could have a value at the cut just closed. */
    public Optional<Reason> outage() {
        return rules.indices.stream()
                .map(index -> index.spec().intervalMillis())
                .max(Comparator.naturalOrder())
                .map(maxIntervalMillis -> blocked(maxIntervalMillis, closedMillis));
    }

    /** Every live instrument, with the expiries that hold its prices. */
    public List<CutPlan.Change> places() {
        return directory.all().stream().map(directory::placeOf).toList();
    }

    /** For each expiry that lists options, what is needed to build its chain at the cut just closed. */
    public List<ExpiryCut> chainsAtClose() {
        return planner().emptyCuts(closedMillis);
    }

    /** Applies the queued ticks that count toward the open cut. */
    public void admitWaiting() {
        if (waiting.earliestDueMillis() <= openMillis) {
            waiting.takeDue(openMillis).forEach(tick -> apply(tick.unpinned()));
        }
    }

    private void apply(Tick tick) {
        router.counted(tick, openMillis);
        Tick.OnInstrument priced = tick.priced();
        if (priced != null) {
            recordDataTime(tick);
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
            recordDataTime(tick);
            members.add(member);
        } else if (tick instanceof Tick.Memory memory) {
            router.restore(memory);
        } else if (tick instanceof Tick.LastValue value) {
            lastValues.put(value.index(), value);
        } else {
            if (tick instanceof Tick.Spot || tick instanceof Tick.Forward) {
                recordDataTime(tick);
            }
            if (tick instanceof Tick.Spot spot) {
                activity.spotTicked(spot.timeMillis(), spot.price());
            }
            references.apply(tick);
        }
    }

    private void recordDataTime(Tick marketData) {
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
        Tick.OnInstrument tick = rules.adjusted(given);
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

    /** The open cut or, if no index can have a value, the last cut up to which that holds for the same reason. */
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

    /** Why an index of this interval can have no value at the cut, or null. It tolerates one interval of silence. */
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
        CutPlan plan = planner().plan(throughMillis, forAll);
        closedMillis = throughMillis;
        lastValues.values().removeIf(value -> value.timeMillis() + MarketRules.MAX_REPUBLISH_MILLIS <= closedMillis);
        openMillis = rules.firstCutFrom(closedMillis + 1);
        return plan;
    }

    private CutPlanner planner() {
        return new CutPlanner(
                rules, directory, references, activity, members, lastCuts, lastValues, openMillis, this::blocked);
    }
}
