package io.volgrid.ops.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.volgrid.protocol.values.Numbers;
import io.volgrid.protocol.values.ValueCsv;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Flat rows of text and numbers in any {@link Format}. Only a table rounds. */
final class Records {
    private static final JsonFactory JSON = new JsonFactory();

    private final List<List<Cell>> rows = new ArrayList<>();

    /** Text, or else a number, of which a table shows so many decimals. Null is no value. */
    record Cell(
            String name, @Nullable String text, @Nullable Double number, int decimals) {
        private static final int TEXT = -1;

        static Cell text(String name, @Nullable String text) {
            return new Cell(name, text, null, TEXT);
        }

        static Cell number(String name, @Nullable Double number, int decimals) {
            return new Cell(name, null, number, decimals);
        }

        private boolean isText() {
            return decimals == TEXT;
        }

        private String forTable() {
            return text == null ? Table.fixed(number, decimals) : text;
        }

        private String forCsv() {
            return number == null ? ValueCsv.text(Objects.toString(text, "")) : Numbers.text(number);
        }
    }

    /** Every row has the same names in the same order. */
    void add(Cell... cells) {
        rows.add(List.of(cells));
    }

    void print(Format format, OutputStream to) {
        if (rows.isEmpty()) {
            return;
        }
        try (Lines out = new Lines(to)) {
            switch (format) {
                case JSON -> rows.forEach(row -> out.add(json(row)));
                case CSV -> {
                    out.add(String.join(",", map(rows.get(0), Cell::name)));
                    rows.forEach(row -> out.add(String.join(",", map(row, Cell::forCsv))));
                }
                case TABLE -> {
                    Table table = new Table(map(
                            rows.get(0),
                            cell -> (cell.isText() ? "" : ">") + cell.name().replace('_', ' ')));
                    rows.forEach(row -> table.add(map(row, Cell::forTable)));
                    table.print(out, "");
                }
            }
        }
    }

    private static String[] map(List<Cell> row, Function<Cell, String> part) {
        return row.stream().map(part).toArray(String[]::new);
    }

    private static String json(List<Cell> row) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(text)) {
            json.writeStartObject();
            for (Cell cell : row) {
                if (cell.isText()) {
                    json.writeStringField(cell.name(), cell.text());
                } else {
                    Numbers.write(json, cell.name(), cell.number());
                }
            }
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }
}
