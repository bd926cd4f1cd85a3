package io.volgrid.protocol.values;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Warning;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** Values as CSV rows, one cut a row. Neither the header nor a row has a line end. */
public final class ValueCsv {
    /** The columns before {@code warnings}, which is last in every table. */
    public static final String LEADING_HEADER = "time,index,status,value,raw,reason";

    public static final String HEADER = LEADING_HEADER + ",warnings";

    private static final String FORMULA_STARTS = "=+-@\t\r";
    private static final String NEEDS_QUOTES = ",;\"\t\r\n";

    private ValueCsv() {}

    /** The row of the value's first cut; see {@link IndexValue#eachCut} for a run. */
    public static String row(IndexValue value) {
        return leadingCells(value) + "," + codes(value.warnings());
    }

    /** The row's cells under {@link #LEADING_HEADER}. */
    public static String leadingCells(IndexValue value) {
        String raw = value.raw() == null ? "" : Numbers.text(value.raw());
        String reason = value.reason() == null ? "" : value.reason().code();
        String rounded = Objects.toString(value.rounded(), "");
        String time = Millis.iso(value.timeMillis());
        return String.join(",", time, text(value.index()), value.status().code(), rounded, raw, reason);
    }

    /** The distinct codes, with a space between them. A code starts with a letter, so the cell needs no escaping. */
    public static String codes(List<Warning> warnings) {
        return warnings.isEmpty()
                ? ""
                : warnings.stream().map(Warning::code).distinct().collect(Collectors.joining(" "));
    }

    /** Escapes text so that a spreadsheet shows it in one cell and never runs it as a formula. */
    public static String text(String text) {
        String cell = !text.isEmpty() && FORMULA_STARTS.indexOf(text.charAt(0)) >= 0 ? "'" + text : text;
        for (int i = 0; i < cell.length(); i++) {
            if (NEEDS_QUOTES.indexOf(cell.charAt(i)) >= 0) {
                return '"' + cell.replace("\"", "\"\"") + '"';
            }
        }
        return cell;
    }
}
