package io.volgrid.node.ledger;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.node.store.Checkpoints;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.binary.StoredFormatException;
import io.volgrid.protocol.stored.LedgerSnapshot;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Reads a market's snapshot and events before Akka recovers from them. Akka would fail on a damaged snapshot, and would
 * not notice a missing event, so new ticks would be appended to a log with a gap.
 */
public final class RecoveryCheck {
    private RecoveryCheck() {}

    /**
     * The ledger as of the log's last event.
     *
     * @param snapshotSequence the sequence number of the snapshot to recover from, or 0 for the start of the log
     */
    public record Result(long snapshotSequence, Ledger ledger) {}

    /** Blocks. Throws {@link StoredFormatException} if an event after the snapshot is missing or damaged. */
    public static Result read(Store store, MarketId market) {
        // Read this before the log, because a former owner may still be appending to the log and publishing.
        long publishedMillis =
                Math.max(store.markets().confirmedMillis(market), store.series().lastValueMillis(market));
        LedgerSnapshot snapshot = store.snapshots().latestReadable(market).orElse(LedgerSnapshot.EMPTY);
        Journal journal = store.journal();
        long lastSequence = journal.lastSequence(market);
        if (lastSequence < snapshot.sequence()) {
            throw Journal.missing(market, lastSequence + 1);
        }
        if (snapshot.sequence() == 0 && journal.firstSequence(market) > 1) {
            throw new StoredFormatException(
                    "event 1 of " + market + " is missing, and no snapshot of its ledger can be read");
        }
        Ledger ledger = new Ledger(snapshot);
        journal.forEach(market, ledger.sequence() + 1, numbered -> ledger.apply(numbered.event()));
        if (ledger.clock().closedMillis() < publishedMillis) {
            throw new StoredFormatException("event " + (ledger.sequence() + 1) + " of " + market
                    + " is missing: the log ends before " + Millis.iso(publishedMillis) + ", which is published");
        }
        if (ledger.lacksSettings()) {
            ledger.restoreSettings(latestSettings(store, market));
        }
        return new Result(snapshot.sequence(), ledger);
    }

    /** The latest settings in a non-empty log, from its last checkpoint and the entries after that. */
    private static MarketSettings latestSettings(Store store, MarketId market) {
        Optional<Checkpoints.Placed> placed = store.checkpoints().readableAtOrBefore(market, Long.MAX_VALUE);
        List<MarketSettings> found = new ArrayList<>();
        placed.map(last -> last.checkpoint().market()).ifPresent(state -> {
            found.add(state.settings());
            collectSettings(state.waiting(), found);
        });
        long firstSequence = placed.map(Checkpoints.Placed::sequence).orElse(1L);
        int firstOffset = placed.map(Checkpoints.Placed::offset).orElse(0);
        store.journal().forEach(market, firstSequence, numbered -> {
            if (numbered.event() instanceof MarketEvent.Appended appended) {
                List<Tick> entries = appended.entries().ticks();
                int from = numbered.sequence() == firstSequence ? firstOffset : 0;
                collectSettings(entries.subList(from, entries.size()), found);
            }
        });
        if (found.isEmpty()) {
            throw new StoredFormatException("the log of " + market + " holds no settings");
        }
        return found.get(found.size() - 1);
    }

    private static void collectSettings(List<Tick> entries, List<MarketSettings> found) {
        for (Tick entry : entries) {
            if (entry.unpinned() instanceof Tick.Settings change) {
                found.add(change.settings());
            }
        }
    }
}
