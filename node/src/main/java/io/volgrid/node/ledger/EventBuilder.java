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
 * Builds a market's next event from batches and clock entries. Each is applied to the ledger at once, because the next
 * batch is checked against it. If the write then fails, the ledger is discarded and recovered from the database.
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
    private long closeLimitMillis = Long.MAX_VALUE;

    public EventBuilder(MarketId market, MarketPolicy policy, ClockKind kind, Ledger ledger) {
        this.market = market;
        this.policy = policy;
        this.kind = kind;
        this.ledger = ledger;
        stated = new StatedSettings(market, policy, ledger);
        firstEntry = ledger.entries();
    }

    /** Keeps the wall clock from closing any cut after the time. */
    public void limitClosing(long timeMillis) {
        closeLimitMillis = timeMillis;
    }

    /** On the wall clock, closes the cuts whose grace period had ended by the given time. */
    public void closeByWallClock(long nowMillis) {
        Tick closing = kind == ClockKind.WALL
                ? ledger.clock().closing(Math.min(nowMillis - policy.graceMillis(), closeLimitMillis))
                : null;
        if (closing != null) {
            add(closing);
        }
    }

    /** Logs the feed as down, so that cuts missed during an outage are not calculated from its stale books. */
    public void markFeedDown(long claimedMillis) {
        CutClock clock = ledger.clock();
        if (!clock.isStarted()) {
            return;
        }
        add(new Tick.Feed(clock.closedMillis() + 1, Tick.Feed.State.DOWN));
        // The log may hold a "live" tick for a later cut, which would override the entry above.
        long latestMillis = Math.min(clock.latestMillis(), claimedMillis);
        if (kind == ClockKind.WALL && latestMillis > clock.nextStepMillis()) {
            add(new Tick.Feed(latestMillis, Tick.Feed.State.DOWN));
        }
    }

    /** Appends the node's settings to the log, if the operator has changed them since they were last recorded. */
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
            LOG.error(
                    "{} keeps its stored settings, because this node's settings conflict with them: {}",
                    market,
                    e.getMessage());
        }
    }

    /** Checks the batch and adds all of it, or throws a {@link Refusal} and adds none of it. */
    public Grid.Receipt addBatch(BatchHeader header, List<Tick> ticks, long arrivedMillis) {
        Grid.Receipt earlier = checkForDuplicate(header, ticks.size());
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

    /** Logs each index that the event adds, changes or ends. Call it once the event is stored. */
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
            LOG.warn("{} accepted settings that conflict with this node's: {}", market, e.getMessage());
        }
    }

    /** The receipt if the batch is already stored, or null if it is new. Throws if its key or marks conflict. */
    private Grid.@Nullable Receipt checkForDuplicate(BatchHeader header, int ticks) {
        MarketEvent.Receipt given = header.receipt();
        if (given != null) {
            MarketEvent.Receipt stored = ledger.receipt(given.key());
            if (stored != null) {
                return BatchHeader.duplicateReceipt(stored, given);
            }
            if (ledger.forgottenSequence() > header.searchedSequence()) {
                throw new Refusal(Refusal.Kind.OVERLOADED, "the batch waited too long for its key to be checked");
            }
        }
        if (!header.marks().isEmpty() && header.marks().stream().allMatch(this::isStored)) {
            return new Grid.Receipt(ticks, true);
        }
        if (header.marks().stream()
                .anyMatch(mark -> !mark.previous().isEmpty() && ledger.mark(mark.previous()) == null)) {
            throw new Refusal(
                    Refusal.Kind.MARK_CONFLICT, "the batch does not continue what " + market + " holds of its file");
        }
        return null;
    }

    private boolean isStored(PushMark mark) {
        PushMark stored = ledger.mark(mark.hash());
        return stored != null && (stored.end() || !mark.end());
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
