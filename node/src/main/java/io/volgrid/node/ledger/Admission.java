package io.volgrid.node.ledger;

import io.volgrid.calculators.derived.Composite;
import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Durations;
import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.AssetCheck;
import io.volgrid.calculators.state.Cuts;
import io.volgrid.calculators.state.MarketRules;
import io.volgrid.calculators.state.Opening;
import io.volgrid.node.api.Refusal;
import io.volgrid.protocol.stored.ClockKind;
import io.volgrid.protocol.stored.LedgerSnapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Checks one batch against a market's ledger and turns it into log entries, without changing the ledger. */
public final class Admission {
    /** The ledger keeps expired instruments for a while. It may hold this many times the limit on live ones. */
    private static final int KNOWN_PER_LIVE = 10;

    private final MarketId market;
    private final MarketPolicy policy;
    private final boolean onWallClock;
    private final Ledger ledger;
    private final long nowMillis;
    private final CutClock clock;
    private final Map<String, Long> newInstruments = new HashMap<>();
    private final List<Tick> entries = new ArrayList<>();
    private long openTicks;
    private boolean hasClosedCuts;

    Admission(MarketId market, MarketPolicy policy, ClockKind kind, Ledger ledger, long nowMillis) {
        this.market = market;
        this.policy = policy;
        this.ledger = ledger;
        this.nowMillis = nowMillis;
        onWallClock = kind == ClockKind.WALL;
        clock = new CutClock(ledger.clock().times());
        openTicks = ledger.openTicks();
        // Every entry that is not a tick is a clock.
        hasClosedCuts = ledger.entries() > ledger.ticks();
    }

    /** Checks a batch against an empty ledger, so that a bad first batch does not create a market. */
    public static void checkFirstBatch(MarketId market, MarketPolicy policy, List<Tick> ticks, long nowMillis) {
        new Admission(market, policy, policy.clock(), new Ledger(LedgerSnapshot.EMPTY), nowMillis).entriesFor(ticks);
    }

    /** The entries to append: a new market's settings, then the ticks with clock entries between them. */
    List<Tick> entriesFor(List<Tick> ticks) {
        for (int i = 0; i < ticks.size(); i++) {
            try {
                admit(ticks.get(i));
            } catch (BadInputException e) {
                throw Refusal.of(e, i);
            }
        }
        checkInstrumentCount();
        return entries;
    }

    private void admit(Tick given) {
        Tick tick = withCompleteSettings(given);
        checkContent(tick.unpinned());
        checkTime(tick);
        if (!clock.isStarted() && !(tick.unpinned() instanceof Tick.Settings)) {
            long startMillis = onWallClock ? nowMillis - policy.graceMillis() + 1 : tick.dueMillis();
            add(new Tick.Settings(startMillis, policy.settingsFor().apply(market)));
        }
        Tick closing = onWallClock ? null : clock.closing(Cuts.closedThroughMillis(tick));
        if (closing != null) {
            add(closing);
            openTicks = 0;
            hasClosedCuts = true;
        }
        if (Opening.isOnlyForOpening(tick)) {
            Opening.check(market, tick, !hasClosedCuts && tick.dueMillis() <= clock.nextStepMillis());
        }
        if (!(tick instanceof Tick.Clock)) {
            add(tick);
            checkOpenTicks();
        }
        if (tick.dueMillis() > nowMillis + policy.limits().aheadMillis() + clock.maxIntervalMillis()) {
            throw BadInputException.inField(
                    "cut", "is " + Millis.iso(tick.dueMillis()) + ", too far ahead of this machine's clock");
        }
    }

    private void add(Tick entry) {
        entries.add(entry);
        clock.observe(entry);
    }

    private Tick withCompleteSettings(Tick tick) {
        if (!(tick.unpinned() instanceof Tick.Settings given)) {
            return tick;
        }
        Tick.Settings complete = new Tick.Settings(given.timeMillis(), MarketRules.complete(market, given.settings()));
        if (tick instanceof Tick.Pinned) {
            // A pinned tick comes from an exported log, whose composites need not pass the current checks.
            return new Tick.Pinned(tick.dueMillis(), complete);
        }
        Composite.checkMembers(market, complete.settings());
        return complete;
    }

    private void checkTime(Tick tick) {
        long timeMillis = tick.timeMillis();
        if (timeMillis > nowMillis + policy.limits().aheadMillis()) {
            throw badTime(
                    timeMillis, policy.limits().aheadMillis(), "ahead of this machine's clock (volgrid.limits.ahead)");
        }
        if (onWallClock) {
            if (timeMillis < nowMillis - policy.oldestTickMillis()) {
                throw badTime(
                        timeMillis,
                        policy.oldestTickMillis(),
                        "old (volgrid.cuts.oldest-tick). To load recorded data, start the node with --clock ticks");
            }
        } else if (clock.isStarted() && Math.abs(tick.dueMillis() - clock.latestMillis()) > policy.maxJumpMillis()) {
            throw badTime(
                    tick.dueMillis(),
                    policy.maxJumpMillis(),
                    "from the market's time, " + Millis.iso(clock.latestMillis())
                            + ": too long a jump (volgrid.cuts.longest-jump)");
        }
    }

    private static BadInputException badTime(long timeMillis, long limitMillis, String how) {
        return BadInputException.inField(
                "time", "is " + Millis.iso(timeMillis) + ", over " + Durations.format(limitMillis) + " " + how);
    }

    private void checkContent(Tick tick) {
        Tick.OnInstrument priced = tick.priced();
        if (priced != null && knows(priced.instrument())) {
            return;
        }
        AssetCheck.requireOwnAsset(market, tick, name -> false);
        if (priced == null) {
            if (tick instanceof Tick.Definition definition
                    && !ledger.knows(definition.instrument().name())) {
                // The name is parsed once the definition has expired, so check now that parsing does not throw.
                InstrumentNames.parse(definition.instrument().name());
                newInstruments.put(
                        definition.instrument().name(), definition.instrument().expiryMillis());
            }
        } else {
            String name = priced.instrument();
            Instrument named = InstrumentNames.parse(name);
            if (named != null) {
                newInstruments.put(name, named.expiryMillis());
            } else if (!InstrumentNames.isUnused(name)) {
                throw BadInputException.inField(
                        "instrument",
                        "is '" + Spelling.shorten(name)
                                + "', which is not a name like BTC-28APR23-30000-C: define it first with an instrument tick");
            }
        }
    }

    private boolean knows(String instrument) {
        return ledger.knows(instrument) || newInstruments.containsKey(instrument);
    }

    /** Bounds the memory of one cut. On the wall clock the next cut opens by itself, so a retry can succeed. */
    private void checkOpenTicks() {
        if (++openTicks > policy.openTicks()) {
            throw new Refusal(
                    onWallClock ? Refusal.Kind.OVERLOADED : Refusal.Kind.BAD_INPUT,
                    "one cut may hold " + policy.openTicks()
                            + " ticks (volgrid.cuts.max-ticks): use a shorter interval");
        }
    }

    private void checkInstrumentCount() {
        if (newInstruments.isEmpty()) {
            return;
        }
        int limit = policy.limits().instrumentsPerMarket();
        long timeMillis = clock.closedMillis();
        long live = ledger.instrumentsLiveAt(timeMillis)
                + newInstruments.values().stream()
                        .filter(expiry -> expiry > timeMillis)
                        .count();
        if (live > limit || ledger.knownInstruments() + newInstruments.size() > (long) KNOWN_PER_LIVE * limit) {
            throw new Refusal(
                    Refusal.Kind.BAD_INPUT,
                    market + " would pass the limit of " + limit + " live instruments (volgrid.limits.instruments)");
        }
    }
}
