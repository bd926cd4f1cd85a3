package io.volgrid.node.audit;

import io.volgrid.calculators.engine.MarketEngine;
import io.volgrid.calculators.model.FailureListener;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.calculators.state.Checkpoint;
import io.volgrid.calculators.state.CutPlan;
import io.volgrid.node.store.Checkpoints;
import io.volgrid.node.store.Journal;
import io.volgrid.node.store.Store;
import io.volgrid.protocol.binary.StoredFormatException;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a market's stored log through the engine, cut by cut, from a checkpoint or from its start. */
public final class LogReplay {
    private static final Logger LOG = LoggerFactory.getLogger(LogReplay.class);

    private final LogCursor cursor;
    private final Checkpoint start;
    private final boolean fromBeginning;
    private final MarketEngine engine;
    private LongFunction<List<Journal.Numbered>> pages;

    private LogReplay(LongFunction<List<Journal.Numbered>> pages, MarketId market, LogCursor cursor, Checkpoint start) {
        this.pages = pages;
        this.cursor = cursor;
        this.start = start;
        fromBeginning = cursor.entriesBefore() == 0;
        engine = new MarketEngine(market, start);
        engine.onFailure(FailureListener.firstPerIndex((index, cutMillis, cause) ->
                LOG.error("recalculating {} at {} failed", index, Millis.iso(cutMillis), cause)));
    }

    /**
     * Starts at the last checkpoint at or before the time, or else as early as the stored log allows. Empty if the
     * market has no log yet. Throws on a damaged checkpoint, which an audit must not skip.
     */
    static Optional<LogReplay> open(Store store, MarketId market, long atOrBeforeMillis) {
        Optional<Checkpoints.Placed> placed = store.checkpoints().atOrBefore(market, atOrBeforeMillis);
        if (placed.isEmpty() && store.journal().firstSequence(market) > 1) {
            placed = store.checkpoints().after(market, Long.MIN_VALUE);
        }
        return from(store, market, placed);
    }

    /** Like {@link #open}, but skips damaged checkpoints: replay from an earlier one gives the same state. */
    public static Optional<LogReplay> recover(Store store, MarketId market, long atOrBeforeMillis) {
        Optional<Checkpoints.Placed> placed = store.checkpoints().readableAtOrBefore(market, atOrBeforeMillis);
        if (placed.isEmpty() && store.journal().firstSequence(market) > 1) {
            placed = store.checkpoints().readableAfter(market, Long.MIN_VALUE);
            if (placed.isEmpty()) {
                throw new StoredFormatException(
                        "event 1 of " + market + " is missing, and none of its checkpoints can be read");
            }
        }
        return from(store, market, placed);
    }

    private static Optional<LogReplay> from(Store store, MarketId market, Optional<Checkpoints.Placed> placed) {
        LongFunction<List<Journal.Numbered>> pages = sequence -> store.journal().page(market, sequence);
        if (placed.isPresent()) {
            LogCursor cursor =
                    new LogCursor(placed.get().sequence(), placed.get().offset());
            // Peek, so that the cursor knows how many entries precede the checkpoint.
            peek(pages, cursor);
            return Optional.of(new LogReplay(pages, market, cursor, placed.get().checkpoint()));
        }
        LogCursor cursor = new LogCursor(1, 0);
        return Optional.ofNullable(peek(pages, cursor))
                .map(first -> new LogReplay(pages, market, cursor, Checkpoint.before(first)));
    }

    /**
     * Reads until the next cut, or run of cuts, at or before the time has closed. Returns null if the log ends first.
     * Also returns null, having read nothing after the last cut, if the next cut is later than the time.
     */
    public @Nullable CutPlan next(long throughMillis) {
        while (engine.market().openMillis() <= throughMillis) {
            Tick entry = peek(pages, cursor);
            if (entry == null) {
                return null;
            }
            if (entry instanceof Tick.Clock) {
                CutPlan plan = engine.closeNext(Math.min(entry.timeMillis(), throughMillis));
                if (plan != null) {
                    return plan;
                }
            } else {
                engine.accept(entry);
            }
            cursor.skip();
        }
        return null;
    }

    /** Closes every cut up to the time, calculating no terms. False if the log ends first. */
    public boolean skipTo(long throughMillis) {
        CutPlan plan;
        do {
            plan = next(throughMillis);
        } while (plan != null);
        return engine.market().openMillis() > throughMillis;
    }

    /** Reads further events from another source, which must behave like {@link Journal#page}. */
    public void readFrom(LongFunction<List<Journal.Numbered>> source) {
        pages = source;
    }

    public MarketEngine engine() {
        return engine;
    }

    /** The state that this replay began with. */
    public Checkpoint start() {
        return start;
    }

    /** Whether it began before the market's first cut. */
    public boolean isFromBeginning() {
        return fromBeginning;
    }

    /** The market's state at the cut just closed, and the log position at which to resume. */
    public Checkpoints.Placed checkpoint() {
        return new Checkpoints.Placed(cursor.sequence(), cursor.offset(), engine.checkpoint());
    }

    /** How many entries of the whole log have been read, by this replay or before its start. */
    public long entriesRead() {
        return cursor.entriesBefore();
    }

    private static @Nullable Tick peek(LongFunction<List<Journal.Numbered>> pages, LogCursor cursor) {
        Tick entry = cursor.peek();
        while (entry == null) {
            List<Journal.Numbered> page = pages.apply(cursor.wantedSequence());
            if (page.isEmpty()) {
                return null;
            }
            page.forEach(cursor::offer);
            entry = cursor.peek();
        }
        return entry;
    }
}
