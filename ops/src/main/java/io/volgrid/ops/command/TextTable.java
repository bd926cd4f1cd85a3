package io.volgrid.ops.command;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Text in columns, each as wide as its widest cell. A column of empty cells is left out. */
public final class TextTable {
    private final List<String> headings;
    private final List<List<String>> rows = new ArrayList<>();

    /** A heading that starts with {@code >} marks a column of numbers, which is right-aligned. */
    public TextTable(String... headings) {
        this.headings = List.of(headings);
    }

    public void add(String... cells) {
        rows.add(List.of(cells));
    }

    /** The number with a fixed count of decimals; empty if it is null or not finite. */
    public static String fixed(@Nullable Double number, int decimals) {
        return (number == null || !Double.isFinite(number))
                ? ""
                : BigDecimal.valueOf(number)
                        .setScale(decimals, RoundingMode.HALF_UP)
                        .toPlainString();
    }

    /** Rounds to significant digits, but never coarser than a whole number. Trailing zeros are dropped. */
    public static String significant(@Nullable Double number, int digits) {
        if (number == null || !Double.isFinite(number)) {
            return "";
        }
        BigDecimal exact = BigDecimal.valueOf(number);
        int wholeDigits = exact.precision() - exact.scale();
        return exact.setScale(Math.max(0, digits - wholeDigits), RoundingMode.HALF_UP)
                .stripTrailingZeros()
                .toPlainString();
    }

    public static String left(String cell, int width) {
        return cell + " ".repeat(Math.max(0, width - cell.length()));
    }

    public static String right(String cell, int width) {
        return " ".repeat(Math.max(0, width - cell.length())) + cell;
    }

    public void print(Lines out, String indent) {
        int[] widths = new int[headings.size()];
        List<String> titles =
                headings.stream().map(heading -> heading.replace(">", "")).toList();
        for (List<String> row : rows) {
            for (int column = 0; column < widths.length; column++) {
                if (!row.get(column).isEmpty()) {
                    int width = Math.max(
                            row.get(column).length(), titles.get(column).length());
                    widths[column] = Math.max(widths[column], width);
                }
            }
        }
        if (!rows.isEmpty()) {
            out.add(indent + line(titles, widths));
        }
        rows.forEach(row -> out.add(indent + line(row, widths)));
    }

    /** Prints a blank line and the table, or nothing if the table has no rows. */
    public void printAsSection(Lines out) {
        if (!rows.isEmpty()) {
            out.add("");
            print(out, "");
        }
    }

    private String line(List<String> cells, int[] widths) {
        StringBuilder line = new StringBuilder();
        for (int column = 0; column < widths.length; column++) {
            if (widths[column] > 0) {
                boolean isNumber = headings.get(column).startsWith(">");
                String cell = cells.get(column);
                line.append(isNumber ? right(cell, widths[column]) : left(cell, widths[column]))
                        .append("  ");
            }
        }
        return line.toString().stripTrailing();
    }
}
