package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.input.ReadOptions.DateOrder;
import io.volgrid.protocol.files.input.ReadOptions.DecimalMark;
import io.volgrid.protocol.files.rows.CsvRows;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Settles how a table writes 1,234 and 03/04/2026: by the user's word, else by what its first rows prove. */
final class Dialect {
    private static final int ROWS_FOR_NUMBERS = 300;

    private final ReadOptions options;
    private final String head;
    private final char delimiter;
    private final Map<Integer, Optional<DecimalMark>> marks = new HashMap<>();
    private @Nullable Set<DateOrder> orders;

    /** The head is the start of the table's text, one character for each byte. */
    Dialect(ReadOptions options, String head, char delimiter) {
        this.options = options;
        this.head = head;
        this.delimiter = delimiter;
    }

    /** Up to {@code most} rows from the start of a text. */
    static List<Line> rowsOf(String head, char delimiter, int most) {
        byte[] bytes = head.getBytes(StandardCharsets.ISO_8859_1);
        CsvRows rows = new CsvRows(new ByteArrayInputStream(bytes), delimiter, bytes.length + 1);
        List<Line> lines = new ArrayList<>();
        try {
            while (lines.size() < most && rows.next()) {
                lines.add(new Line(rows.line(), rows.texts()));
            }
        } catch (IOException | BadInputException cutOff) {
            return lines;
        }
        return lines;
    }

    record Line(long number, List<String> cells) {}

    boolean isCommaDelimited() {
        return delimiter == ',';
    }

    /** The column's decimal mark, else the table's; null if nothing shows it. */
    @Nullable
    DecimalMark mark(int column) {
        if (options.decimalMark() != null) {
            return options.decimalMark();
        }
        return marks.computeIfAbsent(column, this::findMark).orElse(null);
    }

    /** The order that the user gave or that the table proves; null if neither. */
    @Nullable
    DateOrder dateOrder() {
        if (options.dateOrder() != null) {
            return options.dateOrder();
        }
        if (orders == null) {
            orders = rowsOf(head, delimiter, Integer.MAX_VALUE).stream()
                    .flatMap(line -> line.cells().stream())
                    .map(DateSpellings::shownBy)
                    .filter(Objects::nonNull)
                    .collect(Collectors.toSet());
        }
        return orders.size() == 1 ? orders.iterator().next() : null;
    }

    private Optional<DecimalMark> findMark(int column) {
        if (isCommaDelimited() && !hasQuotedNumber()) {
            return Optional.of(DecimalMark.POINT);
        }
        Set<DecimalMark> inColumn = new HashSet<>();
        Set<DecimalMark> inTable = new HashSet<>();
        for (Line line : rowsOf(head, delimiter, ROWS_FOR_NUMBERS)) {
            for (int i = 0; i < line.cells().size(); i++) {
                DecimalMark shown = NumberSpellings.shownBy(line.cells().get(i));
                if (shown != null) {
                    (i == column ? inColumn : inTable).add(shown);
                }
            }
        }
        Set<DecimalMark> shown = inColumn.isEmpty() ? inTable : inColumn;
        if (shown.isEmpty() && isCommaDelimited()) {
            return Optional.of(DecimalMark.POINT);
        }
        return shown.size() == 1 ? shown.stream().findFirst() : Optional.empty();
    }

    /** Between commas, only a quoted number can have a comma of its own. */
    private boolean hasQuotedNumber() {
        for (int i = head.indexOf('"'); i >= 0 && i + 1 < head.length(); i = head.indexOf('"', i + 1)) {
            if ("0123456789$- ".indexOf(head.charAt(i + 1)) >= 0) {
                return true;
            }
        }
        return false;
    }
}
