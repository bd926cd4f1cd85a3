package io.volgrid.protocol.files;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.MarketId;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.text.LimitException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where one file's reader finds its options and leaves its ticks, warnings and faults. */
final class Intake {
    private static final int BAD_ROWS_SHOWN = 5;

    final String name;
    final ReadOptions options;
    final Catalog catalog;
    final List<Entry> entries = new ArrayList<>();

    /** The line being read, or 0 outside any. */
    long line;

    private final Set<String> warned = new HashSet<>();
    private final SortedMap<String, Long> passedOver = new TreeMap<>();
    private long badRows;

    Intake(String name, ReadOptions options, Catalog catalog) {
        this.name = name;
        this.options = options;
        this.catalog = catalog;
    }

    void add(Tick tick, @Nullable MarketId market) {
        entries.add(new Entry(tick, market, null, line));
    }

    void add(Tick tick, Contract contract) {
        entries.add(new Entry(tick, contract.market(), contract.instrument(), line));
    }

    void warnOnce(String message) {
        if (warned.add(message)) {
            options.listener().warning(name + ": " + message);
        }
    }

    /** Counts a sound row that no index has a use for. The reason reads on from "3 rows ". */
    void passOver(String reason) {
        passedOver.merge(reason, 1L, Long::sum);
    }

    /** Throws the fault with its place, or counts it if bad rows are to be skipped. */
    void refuse(BadInputException fault, long atLine) {
        BadInputException placed = fault.at(place(atLine));
        if (!canSkip(placed)) {
            throw placed;
        }
        if (++badRows <= BAD_ROWS_SHOWN) {
            warnSkipped(placed);
        }
    }

    boolean canSkip(BadInputException fault) {
        return options.skipBad() && !(fault instanceof FileFault || fault instanceof LimitException);
    }

    String place(long atLine) {
        return atLine > 0 ? name + " line " + atLine : name;
    }

    /** Forgets a first look at the file, which is about to be read again. */
    void rewind() {
        entries.clear();
        passedOver.clear();
        badRows = 0;
        line = 0;
    }

    Stream<String> counts() {
        return passedOver.entrySet().stream()
                .map(count -> "passed over " + count.getValue() + (count.getValue() == 1 ? " row " : " rows ")
                        + count.getKey());
    }

    void reportCounts() {
        counts().forEach(this::warnOnce);
        if (badRows > 0) {
            options.listener().skippedBad(name, badRows);
        }
    }

    private void warnSkipped(BadInputException placed) {
        String message = "skipped " + placed.getMessage();
        if (warned.add(message)) {
            options.listener().warning(message);
        }
    }
}
