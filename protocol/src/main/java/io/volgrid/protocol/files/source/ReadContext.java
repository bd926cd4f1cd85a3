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

/** The state of reading one file: the reader takes its options from here, and adds its ticks, warnings and errors. */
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

    /** Counts a valid row that no index uses. The reason completes "3 rows ". */
    public void passOver(String reason) {
        passedOver.merge(reason, 1L, Long::sum);
    }

    /** Throws the error with its file and line, or counts it if bad rows are being skipped. */
    public void refuse(BadInputException error, long atLine) {
        BadInputException located = error.at(place(atLine));
        if (!canSkip(located)) {
            throw located;
        }
        if (++badRows <= BAD_ROWS_SHOWN) {
            warn("skipped " + located.getMessage());
        }
    }

    /** Like {@link #refuse} at the current line, but throws the error without a location, for the caller to add. */
    public void skipOrThrow(BadInputException error) {
        if (!canSkip(error)) {
            throw error;
        }
        refuse(error, line);
    }

    public boolean canSkip(BadInputException error) {
        return options.skipBad() && !(error instanceof FileFault || error instanceof LimitException);
    }

    public String place(long atLine) {
        return atLine > 0 ? name + " line " + atLine : name;
    }

    /** Discards what has been read, before the file is read again from its start. */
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
            warnOnce("skipped " + badRows + (badRows == 1 ? " bad row" : " bad rows"));
        }
    }

    private void warn(String message) {
        if (warned.add(message)) {
            options.listener().warning(message);
        }
    }
}
