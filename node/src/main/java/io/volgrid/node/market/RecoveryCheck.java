package io.volgrid.node.market;

import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.stored.LedgerSnapshot;
import io.volgrid.protocol.stored.StoredFormatException;
import java.util.List;

/**
 * Reads what a market's ledger is recovered from, before Akka does. Akka would give up at a damaged snapshot, and
 * would not notice a missing event, so that new ticks were appended to a log with a hole in it.
 */
final class RecoveryCheck {
    private RecoveryCheck() {}

    /**
     * Blocks.
     *
     * @return the sequence number of the snapshot to recover from, or 0 for the start of the log
     * @throws StoredFormatException if an event after that snapshot is missing or damaged
     */
    static long snapshotSequence(Store store, MarketId market) {
        // Read before the log, which a former owner may still be extending.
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
        for (List<Journal.Numbered> page = journal.page(market, ledger.sequence() + 1);
                !page.isEmpty();
                page = journal.page(market, ledger.sequence() + 1)) {
            page.forEach(numbered -> ledger.apply(numbered.event()));
        }
        if (ledger.clock().closedMillis() < publishedMillis) {
            throw new StoredFormatException("event " + (ledger.sequence() + 1) + " of " + market
                    + " is missing: the log ends before " + Millis.iso(publishedMillis) + ", which is published");
        }
        return snapshot.sequence();
    }
}
