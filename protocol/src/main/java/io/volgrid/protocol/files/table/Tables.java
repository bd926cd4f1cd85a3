package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.files.input.EmptyFile;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.rows.CsvRows;
import io.volgrid.protocol.files.rows.JsonRows;
import io.volgrid.protocol.files.source.Opened;
import io.volgrid.protocol.files.source.Source;
import io.volgrid.protocol.text.LineSplitter;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Opens a file as a JSON or delimited table. The first format that knows its header reads it, else the fallback. */
public record Tables(List<TableFormat> formats, RowReader.Factory fallback) {
    private static final int MAX_TITLE_ROWS = 30;
    private static final int SURE_MATCHES = 3;

    private record Candidate(char delimiter, List<Dialect.Line> lines, int row, int matches) {
        List<String> cells(int offset) {
            int index = row + offset;
            return index < 0 || index >= lines.size()
                    ? List.of()
                    : lines.get(index).cells();
        }
    }

    /** A source for the file if it is JSON, else null. */
    public @Nullable Source tryOpenJson(Opened opened, String start) throws IOException {
        // A CSV header may start with a bracket too.
        boolean isList = start.startsWith("[") && opened.head().matches("(?s)\\s*+\\[\\s*+(?:[\\[\\]{\"].*)?");
        if (!isList && !start.startsWith("{")) {
            return null;
        }
        ReadOptions options = opened.context().options();
        JsonRows rows = new JsonRows(opened.text(), options.limits());
        try {
            if (!rows.next()) {
                throw new EmptyFile("the JSON holds no rows");
            }
        } finally {
            opened.context().setLine(Math.max(rows.line(), 1));
        }
        List<String> keys = rows.header();
        boolean isTick = keys.contains("time") && TickLines.TYPES.contains(rows.text(keys.indexOf("type")));
        if (isTick || keys.contains("method")) {
            throw new FileFault(
                    "ticks and frames are read as JSON Lines: write one object a line, with no list around");
        }
        rows.repeatRow();
        opened.context().setLine(0);
        return open(new Table(rows, rows.header(), List.of(), List.of(), new Dialect(options, "", ','), null), opened);
    }

    /** A source for the file as delimited text. Refuses a file in which no header is found. */
    public Source openDelimited(Opened opened) throws IOException {
        ReadOptions options = opened.context().options();
        int limitBytes = options.limits().lineBytes();
        String head = opened.head();
        if (head.length() == Opened.HEAD_BYTES && head.indexOf('\n') < 0 && head.indexOf('\r') < 0) {
            opened.context().setLine(1);
            new LineSplitter(opened.text(), limitBytes).next();
            throw new FileFault("the first line is too long to be a header");
        }
        if (head.indexOf(0) >= 0 && head.indexOf(0) < 256) {
            throw new FileFault("this is not text: tick lines, CSV and JSON are read, also as .gz");
        }
        Candidate found = findHeader(head, options);
        Table.Opener opener = in -> {
            CsvRows rows = new CsvRows(in, found.delimiter(), limitBytes);
            rows.startAfterHeader(found.lines().get(found.row()).number());
            return rows;
        };
        CsvRows rows = (CsvRows) opener.open(opened.text());
        Dialect dialect = new Dialect(options, head, found.delimiter());
        return open(new Table(rows, rows.header(), found.cells(-1), found.cells(1), dialect, opener), opened);
    }

    /** The first row with several known column names, or else the row with the most. */
    private Candidate findHeader(String head, ReadOptions options) {
        Candidate best = null;
        for (char delimiter : new char[] {',', ';', '\t', '|'}) {
            List<Dialect.Line> lines = Dialect.rowsOf(head, delimiter, MAX_TITLE_ROWS);
            for (int row = 0; row < lines.size(); row++) {
                Candidate next = new Candidate(delimiter, lines, row, 0);
                int matches = next.cells(0).size() < 2 ? -1 : matches(next, options);
                if (best == null || matches > best.matches()) {
                    best = new Candidate(delimiter, lines, row, matches);
                }
                if (matches >= SURE_MATCHES) {
                    return best;
                }
            }
        }
        if (best == null || best.matches() < 0) {
            throw new FileFault("this is not a known format: it is neither JSON nor a table with a header, and starts '"
                    + Spelling.shorten(head.strip().lines().findFirst().orElse("")) + "'");
        }
        return best;
    }

    private int matches(Candidate candidate, ReadOptions options) {
        Header header = new Header(candidate.cells(0));
        if (formatOf(header) != null) {
            return SURE_MATCHES;
        }
        // A column given by its number matches any row.
        Map<String, String> named = new TreeMap<>(options.columns());
        named.values().removeIf(name -> name.matches("#\\d+"));
        return new Layout(header, candidate.cells(-1), candidate.cells(1), named).matches();
    }

    private Source open(Table table, Opened opened) throws IOException {
        TableFormat format = formatOf(new Header(table.names()));
        return format == null
                ? new TimedTable(table, opened, fallback)
                : format.opener().open(table, opened);
    }

    private @Nullable TableFormat formatOf(Header header) {
        for (TableFormat format : formats) {
            if (format.recogniser().test(header)) {
                return format;
            }
        }
        return null;
    }
}
