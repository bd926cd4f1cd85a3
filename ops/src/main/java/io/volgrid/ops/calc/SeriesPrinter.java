package io.volgrid.ops.calc;

import io.volgrid.calculators.model.IndexValue;
import io.volgrid.calculators.model.Millis;
import io.volgrid.ops.command.Format;
import io.volgrid.ops.command.Lines;
import io.volgrid.ops.command.TextTable;
import io.volgrid.protocol.values.ValueCsv;
import io.volgrid.protocol.values.ValueJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** Prints a series row by row. The first rows are buffered to measure a table's column widths. */
final class SeriesPrinter implements Consumer<IndexValue> {
    private static final int ROWS_TO_MEASURE = 200;
    private static final int VALUE_WIDTH = 7;
    private static final int STATUS_WIDTH = "republished".length();
    private static final int REASON_WIDTH = "calculation-failed".length();
    private static final int TIME_WIDTH = "2026-01-01T00:00:00Z".length();

    private final Format format;
    private final Lines out;
    private final List<IndexValue> buffered = new ArrayList<>();
    private int timeWidth = TIME_WIDTH;
    private int indexWidth = "index".length();
    private boolean hasHeader;

    SeriesPrinter(Format format, Lines out) {
        this.format = format;
        this.out = out;
    }

    @Override
    public void accept(IndexValue value) {
        if (hasHeader) {
            print(value);
            return;
        }
        buffered.add(value);
        if (buffered.size() == ROWS_TO_MEASURE) {
            flush();
        }
    }

    void flush() {
        if (!buffered.isEmpty()) {
            for (IndexValue value : buffered) {
                indexWidth = Math.max(indexWidth, value.index().length());
                timeWidth = value.intervalMillis() % Millis.SECOND == 0 ? timeWidth : TIME_WIDTH + ".000".length();
            }
            printHeader();
            buffered.forEach(this::print);
            buffered.clear();
        }
        out.flush();
    }

    void finish() {
        flush();
        if (!hasHeader && format == Format.CSV) {
            printHeader();
        }
    }

    private void printHeader() {
        hasHeader = true;
        if (format == Format.CSV) {
            out.add(ValueCsv.HEADER);
        } else if (format == Format.TABLE) {
            out.add(tableRow("time", "index", "value", "status", "reason", "warnings"));
        }
    }

    private void print(IndexValue value) {
        String row = switch (format) {
            case JSON -> ValueJson.text(value);
            case CSV -> ValueCsv.row(value);
            case TABLE ->
                tableRow(
                        Millis.iso(value.timeMillis()),
                        value.index(),
                        Objects.toString(value.rounded(), "-"),
                        value.status().code(),
                        ValueTables.codeOf(value.reason()),
                        ValueCsv.codes(value.warnings()));
        };
        out.add(row);
    }

    private String tableRow(String time, String index, String value, String status, String reason, String warnings) {
        return String.join(
                        "  ",
                        TextTable.left(time, timeWidth),
                        TextTable.left(index, indexWidth),
                        TextTable.right(value, VALUE_WIDTH),
                        TextTable.left(status, STATUS_WIDTH),
                        TextTable.left(reason, REASON_WIDTH),
                        warnings)
                .stripTrailing();
    }
}
