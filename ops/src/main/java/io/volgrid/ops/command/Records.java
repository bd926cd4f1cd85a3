package io.volgrid.ops.command;

import io.volgrid.calculators.model.Warning;
import io.volgrid.protocol.values.Numbers;
import io.volgrid.protocol.values.ValueCsv;
import io.volgrid.protocol.values.ValueJson;
import io.volgrid.protocol.values.WarningJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Flat rows of text and numbers, each with its warnings, in any {@link Format}. Only a table rounds. */
public final class Records {

    private final List<Row> rows = new ArrayList<>();

    private record Row(List<Cell> cells, List<Warning> warnings) {
        /** The cells, followed by a cell of warning codes. */
        String[] columns(Function<Cell, String> format) {
            return Stream.concat(cells.stream(), Stream.of(Cell.text("warnings", ValueCsv.codes(warnings))))
                    .map(format)
                    .toArray(String[]::new);
        }
    }

    /** Either text or a number, which a table rounds to {@code decimals}. Null means no value. */
    public record Cell(
            String name, @Nullable String text, @Nullable Double number, int decimals) {
        private static final int TEXT = -1;

        public static Cell text(String name, @Nullable String text) {
            return new Cell(name, text, null, TEXT);
        }

        public static Cell number(String name, @Nullable Double number, int decimals) {
            return new Cell(name, null, number, decimals);
        }

        private boolean isText() {
            return decimals == TEXT;
        }

        private String forTable() {
            return text == null ? TextTable.fixed(number, decimals) : text;
        }

        private String forCsv() {
            return number == null ? ValueCsv.text(Objects.toString(text, "")) : Numbers.text(number);
        }
    }

    /** Every row must have the same cell names in the same order. The first cell labels the row's warnings. */
    public void add(List<Warning> warnings, Cell... cells) {
        rows.add(new Row(List.of(cells), warnings));
    }

    public void print(Format format, Console console) {
        if (rows.isEmpty()) {
            return;
        }
        try (Lines out = new Lines(console)) {
            switch (format) {
                case JSON -> rows.forEach(row -> out.add(json(row)));
                case CSV -> {
                    out.add(String.join(",", rows.get(0).columns(Cell::name)));
                    rows.forEach(row -> out.add(String.join(",", row.columns(Cell::forCsv))));
                }
                case TABLE -> printTable(out);
            }
        }
    }

    private void printTable(Lines out) {
        Row first = rows.get(0);
        TextTable table = new TextTable(
                first.columns(cell -> (cell.isText() ? "" : ">") + cell.name().replace('_', ' ')));
        WarningTable messages = new WarningTable(first.cells().get(0).name());
        for (Row row : rows) {
            table.add(row.columns(Cell::forTable));
            messages.add(row.cells().get(0).forTable(), row.warnings());
        }
        table.print(out, "");
        messages.print(out);
    }

    private static String json(Row row) {
        return ValueJson.textOf(json -> {
            json.writeStartObject();
            for (Cell cell : row.cells()) {
                if (cell.isText()) {
                    json.writeStringField(cell.name(), cell.text());
                } else {
                    Numbers.write(json, cell.name(), cell.number());
                }
            }
            WarningJson.writeField(json, row.warnings());
            json.writeEndObject();
        });
    }
}
