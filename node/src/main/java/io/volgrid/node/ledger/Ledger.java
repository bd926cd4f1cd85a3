package io.volgrid.node.ledger;

import io.volgrid.calculators.model.Instrument;
import io.volgrid.calculators.model.InstrumentNames;
import io.volgrid.calculators.model.MarketSettings;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.PushMark;
import io.volgrid.protocol.stored.LedgerSnapshot;
import io.volgrid.protocol.stored.MarketEvent;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A market's persistent state: the summary of its log that is needed to check new batches. It holds no prices. */
public final class Ledger {
    private static final int MAX_RECEIPTS = 1_024;
    private static final int MAX_MARKS = 10_000;

    /** Ticks often arrive after an instrument expires. It stays known this long, so that their batch is not refused. */
    private static final long KEEP_EXPIRED_MILLIS = 7 * Millis.DAY;

    private final CutClock clock;
    private final Map<String, Long> instruments;
    private final Map<String, LedgerSnapshot.Remembered> receipts = new LinkedHashMap<>();
    private final Map<String, PushMark> marks = new LinkedHashMap<>();
    private long sequence;
    private MarketEvent.@Nullable Owned owner;
    private @Nullable MarketSettings configured;
    private @Nullable MarketSettings settings;
    private long entries;
    private long ticks;
    private long openTicks;
    private long forgottenSequence;

    /** Caches the number of live instruments, which every write needs. Negative when it must be recounted. */
    private int liveCount = -1;

    private long liveCountMillis;

    public Ledger(LedgerSnapshot from) {
        clock = new CutClock(from.times());
        instruments = new HashMap<>(from.instruments());
        from.receipts().forEach(remembered -> receipts.put(remembered.receipt().key(), remembered));
        from.marks().forEach(mark -> marks.put(mark.hash(), mark));
        sequence = from.sequence();
        owner = from.owner();
        configured = from.configured();
        settings = from.settings();
        entries = from.entries();
        ticks = from.ticks();
        openTicks = from.openTicks();
        forgottenSequence = from.forgottenSequence();
    }

    public LedgerSnapshot snapshot() {
        return new LedgerSnapshot(
                sequence,
                owner,
                configured,
                clock.times(),
                entries,
                ticks,
                openTicks,
                new TreeMap<>(instruments),
                List.copyOf(receipts.values()),
                forgottenSequence,
                List.copyOf(marks.values()),
                settings);
    }

    public void apply(MarketEvent event) {
        if (event instanceof MarketEvent.Appended appended) {
            appended.entries().ticks().forEach(this::add);
            appended.receipts().forEach(this::add);
            appended.marks().forEach(this::add);
            configure(appended.configured());
        } else {
            owner = (MarketEvent.Owned) event;
        }
        endEvent();
    }

    void add(Tick entry) {
        long closedDay = Math.floorDiv(clock.closedMillis(), Millis.DAY);
        clock.observe(entry);
        entries++;
        if (entry instanceof Tick.Clock) {
            openTicks = 0;
            if (Math.floorDiv(entry.timeMillis(), Millis.DAY) != closedDay) {
                liveCount = -1;
                instruments.values().removeIf(expiry -> expiry < entry.timeMillis() - KEEP_EXPIRED_MILLIS);
            }
            return;
        }
        ticks++;
        openTicks++;
        Tick tick = entry.unpinned();
        Tick.OnInstrument priced = tick.priced();
        if (tick instanceof Tick.Definition definition) {
            liveCount = -1;
            instruments.put(
                    definition.instrument().name(), definition.instrument().expiryMillis());
        } else if (tick instanceof Tick.Settings change) {
            settings = change.settings();
        } else if (priced != null && !knows(priced.instrument())) {
            Instrument named = InstrumentNames.parse(priced.instrument());
            if (named != null && named.expiryMillis() > clock.closedMillis()) {
                liveCount = -1;
                instruments.put(named.name(), named.expiryMillis());
            }
        }
    }

    void add(MarketEvent.Receipt receipt) {
        receipts.put(receipt.key(), new LedgerSnapshot.Remembered(sequence + 1, receipt));
    }

    void add(PushMark mark) {
        PushMark previous = marks.get(mark.previous());
        if (previous != null && !previous.end()) {
            marks.remove(mark.previous());
        }
        marks.merge(mark.hash(), mark, (held, again) -> held.end() ? held : again);
    }

    void configure(@Nullable MarketSettings stated) {
        if (stated != null) {
            configured = stated;
        }
    }

    /** Whether it was recovered from a snapshot of release 0.1.0, which does not hold the log's settings. */
    public boolean lacksSettings() {
        return settings == null && clock.isStarted();
    }

    public void restoreSettings(MarketSettings latestInLog) {
        settings = latestInLog;
    }

    /** Ends the current event, and evicts the oldest receipts and marks beyond their limits. */
    void endEvent() {
        sequence++;
        while (receipts.size() > MAX_RECEIPTS) {
            forgottenSequence = removeOldest(receipts).sequence();
        }
        while (marks.size() > MAX_MARKS) {
            removeOldest(marks);
        }
    }

    public CutClock clock() {
        return clock;
    }

    boolean knows(String instrument) {
        return instruments.containsKey(instrument);
    }

    int knownInstruments() {
        return instruments.size();
    }

    public int instrumentsLiveAt(long timeMillis) {
        if (liveCount < 0 || timeMillis != liveCountMillis) {
            liveCountMillis = timeMillis;
            liveCount = (int) instruments.values().stream()
                    .filter(expiry -> expiry > timeMillis)
                    .count();
        }
        return liveCount;
    }

    MarketEvent.@Nullable Receipt receipt(String key) {
        LedgerSnapshot.Remembered remembered = receipts.get(key);
        return remembered == null ? null : remembered.receipt();
    }

    long forgottenSequence() {
        return forgottenSequence;
    }

    @Nullable
    PushMark mark(String hash) {
        return marks.get(hash);
    }

    public List<PushMark> marksAfter(String hash, int limit) {
        return new TreeMap<>(marks)
                .tailMap(hash, false).values().stream().limit(limit).toList();
    }

    public long sequence() {
        return sequence;
    }

    public MarketEvent.@Nullable Owned owner() {
        return owner;
    }

    @Nullable
    MarketSettings configured() {
        return configured;
    }

    /** The log's latest settings; null for an empty log, and while it {@link #lacksSettings}. */
    public @Nullable MarketSettings settings() {
        return settings;
    }

    public long entries() {
        return entries;
    }

    public long ticks() {
        return ticks;
    }

    long openTicks() {
        return openTicks;
    }

    private static <V> V removeOldest(Map<String, V> inOrder) {
        Iterator<V> values = inOrder.values().iterator();
        V oldest = values.next();
        values.remove();
        return oldest;
    }
}
