package io.volgrid.node.ledger;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.api.Grid;
import io.volgrid.node.api.Refusal;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.binary.TickBlock;
import io.volgrid.protocol.stored.ClockKind;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gathers batches and cuts into a market's next event. Each is entered in the ledger at once, because the next batch
 * is checked against it. If the write then fails, the ledger is thrown away and recovered.
 */
public final class EventBuilder {
    private static final Logger LOG = LoggerFactory.getLogger(EventBuilder.class);

    private final MarketId market;
    private final MarketPolicy policy;
    private final ClockKind kind;
    private final Ledger ledger;
    private final StatedSettings stated;
    private final long firstEntry;
    private final List<Tick> entries = new ArrayList<>();
    private final List<MarketEvent.Receipt> receipts = new ArrayList<>();
    private final List<PushMark> marks = new ArrayList<>();
    private final List<SettingsChange> changes = new ArrayList<>();
    private @Nullable MarketSettings configured;

    public EventBuilder(MarketId market, MarketPolicy policy, ClockKind kind, Ledger ledger) {
        this.market = market;
        this.policy = policy;
        this.kind = kind;
        this.ledger = ledger;
        stated = new StatedSettings(market, policy, ledger);
        firstEntry = ledger.entries();
    }

    /** On the wall clock, closes the cuts whose grace had passed at the given time. */
    public void closeByWallClock(long nowMillis) {
        Tick closing = kind == ClockKind.WALL ? ledger.clock().closing(nowMillis - policy.graceMillis()) : null;
        if (closing != null) {
            add(closing);
        }
    }

    /** Keeps the cuts that were missed without a feed from being calculated on its last books. */
    public void markFeedDown(long claimedMillis) {
        CutClock clock = ledger.clock();
        if (!clock.isStarted()) {
            return;
        }
        add(new Tick.Feed(clock.closedMillis() + 1, Tick.Feed.State.DOWN));
        // The log may hold a "live" tick that still waits for a later cut, and would undo the first.
        long latestMillis = Math.min(clock.latestMillis(), claimedMillis);
        if (kind == ClockKind.WALL && latestMillis > clock.nextStepMillis()) {
            add(new Tick.Feed(latestMillis, Tick.Feed.State.DOWN));
        }
    }

    /** Enters the node's settings in the log, if the operator has changed them since the log last saw them. */
    public void applyStatedSettings() {
        stated.undefinedComposites()
                .forEach(id -> LOG.warn("{}: {} gets no more values, since the settings do not define it", market, id));
        try {
            MarketSettings replacement = stated.replacement();
            if (replacement != null) {
                add(new Tick.Settings(ledger.clock().closedMillis() + 1, replacement));
                configure(replacement);
            }
        } catch (BadInputException e) {
            LOG.error("{} keeps its stored settings, because this node's do not fit them: {}", market, e.getMessage());
        }
    }

    /** Takes the batch whole, or throws a {@link Refusal} and takes none of it. */
    public Grid.Receipt take(BatchHeader header, List<Tick> ticks, long arrivedMillis) {
        Grid.Receipt earlier = storedEarlier(header, ticks.size());
        if (earlier != null) {
            return earlier;
        }
        closeByWallClock(arrivedMillis);
        List<Tick> admitted = new Admission(market, policy, kind, ledger, arrivedMillis).entriesFor(ticks);
        int changesBefore = changes.size();
        admitted.forEach(this::add);
        if (changes.size() > changesBefore) {
            followLoggedSettings();
        }
        if (header.receipt() != null) {
            receipts.add(header.receipt());
            ledger.add(header.receipt());
        }
        marks.addAll(header.marks());
        header.marks().forEach(ledger::add);
        return new Grid.Receipt(ticks.size(), false);
    }

    public int size() {
        return entries.size();
    }

    /** The event, or null if there is nothing to store. */
    public MarketEvent.@Nullable Appended finish() {
        if (entries.isEmpty() && receipts.isEmpty() && marks.isEmpty()) {
            return null;
        }
        ledger.endEvent();
        return new MarketEvent.Appended(firstEntry, TickBlock.of(entries).encoded(), receipts, marks, configured);
    }

    /** Reports each index that the event adds, changes or ends. Call it once the event is stored. */
    public void logSettingsChanges() {
        for (SettingsChange change : changes) {
            if (change.kind() == SettingsChange.Kind.ENDED) {
                LOG.warn("{}: {}", market, change);
            } else {
                LOG.info("{}: {}", market, change);
            }
        }
    }

    private void followLoggedSettings() {
        try {
            MarketSettings rebased = stated.rebased();
            if (rebased != null) {
                configure(rebased);
            }
        } catch (BadInputException e) {
            LOG.warn("{} took settings that this node's own do not fit: {}", market, e.getMessage());
        }
    }

    private Grid.@Nullable Receipt storedEarlier(BatchHeader header, int ticks) {
        MarketEvent.Receipt wanted = header.receipt();
        if (wanted != null) {
            MarketEvent.Receipt held = ledger.receipt(wanted.key());
            if (held != null) {
                return BatchHeader.duplicateReceipt(held, wanted);
            }
            if (ledger.forgottenSequence() > header.searchedSequence()) {
                throw new Refusal(Refusal.Kind.OVERLOADED, "the batch waited too long for its key to be checked");
            }
        }
        if (!header.marks().isEmpty() && header.marks().stream().allMatch(this::isHeld)) {
            return new Grid.Receipt(ticks, true);
        }
        if (header.marks().stream()
                .anyMatch(mark -> !mark.previous().isEmpty() && ledger.mark(mark.previous()) == null)) {
            throw new Refusal(
                    Refusal.Kind.MARK_CONFLICT, "the batch does not continue what " + market + " holds of its file");
        }
        return null;
    }

    private boolean isHeld(PushMark mark) {
        PushMark held = ledger.mark(mark.hash());
        return held != null && (held.end() || !mark.end());
    }

    private void configure(MarketSettings settings) {
        configured = settings;
        ledger.configure(settings);
    }

    private void add(Tick entry) {
        if (entry.unpinned() instanceof Tick.Settings next) {
            SettingsChange.between(market, ledger.settings(), next.settings()).stream()
                    .filter(change -> change.kind() != SettingsChange.Kind.UNCHANGED)
                    .forEach(changes::add);
        }
        entries.add(entry);
        ledger.add(entry);
    }
}
