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

/** Decides how a table writes 1,234 and 03/04/2026: from the options, else from the table's first rows. */
final class Dialect {
    private static final int ROWS_FOR_NUMBERS = 300;

    private final ReadOptions options;
    private final String head;
    private final char delimiter;
    private final Map<Integer, Optional<DecimalMark>> marks = new HashMap<>();
    private @Nullable Set<DateOrder> orders;

    /** The head is the start of the table's text, one character per byte. */
    Dialect(ReadOptions options, String head, char delimiter) {
        this.options = options;
        this.head = head;
        this.delimiter = delimiter;
    }

    /** Up to {@code maxRows} rows from the start of a text. Stops at a row that the end of the head cuts off. */
    static List<Line> rowsOf(String head, char delimiter, int maxRows) {
        byte[] bytes = head.getBytes(StandardCharsets.ISO_8859_1);
        CsvRows rows = new CsvRows(new ByteArrayInputStream(bytes), delimiter, bytes.length + 1);
        List<Line> lines = new ArrayList<>();
        try {
            while (lines.size() < maxRows && rows.next()) {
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

    /** The column's decimal mark, else the table's; null if the rows do not determine it. */
    @Nullable
    DecimalMark mark(int column) {
        if (options.decimalMark() != null) {
            return options.decimalMark();
        }
        return marks.computeIfAbsent(column, this::findMark).orElse(null);
    }

    /** The order from the options, else from the table's dates; null if neither determines it. */
    @Nullable
    DateOrder dateOrder() {
        if (options.dateOrder() != null) {
            return options.dateOrder();
        }
        if (orders == null) {
            orders = rowsOf(head, delimiter, Integer.MAX_VALUE).stream()
                    .flatMap(line -> line.cells().stream())
                    .map(DateSpellings::impliedBy)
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
                DecimalMark implied = NumberSpellings.impliedBy(line.cells().get(i));
                if (implied != null) {
                    (i == column ? inColumn : inTable).add(implied);
                }
            }
        }
        Set<DecimalMark> implied = inColumn.isEmpty() ? inTable : inColumn;
        if (implied.isEmpty() && isCommaDelimited()) {
            return Optional.of(DecimalMark.POINT);
        }
        return implied.size() == 1 ? implied.stream().findFirst() : Optional.empty();
    }

    /** In a comma-delimited table, only a quoted number can contain a comma. */
    private boolean hasQuotedNumber() {
        for (int i = head.indexOf('"'); i >= 0 && i + 1 < head.length(); i = head.indexOf('"', i + 1)) {
            if ("0123456789$- ".indexOf(head.charAt(i + 1)) >= 0) {
                return true;
            }
        }
        return false;
    }
}
