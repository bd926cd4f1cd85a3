package io.volgrid.protocol.files.source;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.text.LimitException;
import io.volgrid.protocol.venue.QuotedInstrument;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where one file's reader finds its options and leaves its ticks, warnings and faults. */
public final class ReadContext {
    private static final int BAD_ROWS_SHOWN = 5;

    private final String name;
    private final ReadOptions options;
    private final Catalog catalog;
    private final List<Entry> entries = new ArrayList<>();
    private long line;
    private final Set<String> warned = new HashSet<>();
    private final SortedMap<String, Long> passedOver = new TreeMap<>();
    private long badRows;

    public ReadContext(String name, ReadOptions options, Catalog catalog) {
        this.name = name;
        this.options = options;
        this.catalog = catalog;
    }

    public String name() {
        return name;
    }

    public ReadOptions options() {
        return options;
    }

    public Limits limits() {
        return options.limits();
    }

    public Catalog catalog() {
        return catalog;
    }

    /** The ticks read and not yet taken. The reader appends to this list, and the merge clears it. */
    public List<Entry> entries() {
        return entries;
    }

    /** The line being read, or 0 if there is none. */
    public long line() {
        return line;
    }

    public void setLine(long number) {
        line = number;
    }

    public void add(Tick tick, @Nullable MarketId market) {
        entries.add(new Entry(tick, market, null, line));
    }

    public void add(Tick tick, QuotedInstrument instrument) {
        entries.add(new Entry(tick, instrument.market(), instrument.definition(), line));
    }

    public void warnOnce(String message) {
        warn(name + ": " + message);
    }

    /** Counts a sound row that no index has a use for. The reason reads on from "3 rows ". */
    public void passOver(String reason) {
        passedOver.merge(reason, 1L, Long::sum);
    }

    /** Throws the fault with its place, or counts it if bad rows are to be skipped. */
    public void refuse(BadInputException fault, long atLine) {
        BadInputException placed = fault.at(place(atLine));
        if (!canSkip(placed)) {
            throw placed;
        }
        if (++badRows <= BAD_ROWS_SHOWN) {
            warn("skipped " + placed.getMessage());
        }
    }

    public boolean canSkip(BadInputException fault) {
        return options.skipBad() && !(fault instanceof FileFault || fault instanceof LimitException);
    }

    public String place(long atLine) {
        return atLine > 0 ? name + " line " + atLine : name;
    }

    /** Forgets a first look at the file, which is about to be read again. */
    public void rewind() {
        entries.clear();
        passedOver.clear();
        badRows = 0;
        line = 0;
    }

    public Stream<String> counts() {
        return passedOver.entrySet().stream()
                .map(count -> "passed over " + count.getValue() + (count.getValue() == 1 ? " row " : " rows ")
                        + count.getKey());
    }

    public void reportCounts() {
        counts().forEach(this::warnOnce);
        if (badRows > 0) {
            options.listener().skippedBad(name, badRows);
        }
    }

    private void warn(String message) {
        if (warned.add(message)) {
            options.listener().warning(message);
        }
    }
}
