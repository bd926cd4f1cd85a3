package io.volgrid.protocol.files;

import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.files.chain.ChainRows;
import io.volgrid.protocol.files.input.EmptyFile;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.input.ReadOptions;
import io.volgrid.protocol.files.input.TextInput;
import io.volgrid.protocol.files.rows.CsvRows;
import io.volgrid.protocol.files.rows.JsonRows;
import io.volgrid.protocol.files.source.Opened;
import io.volgrid.protocol.files.source.ReadContext;
import io.volgrid.protocol.files.source.Source;
import io.volgrid.protocol.files.source.TickLineSource;
import io.volgrid.protocol.files.table.Dialect;
import io.volgrid.protocol.files.table.Header;
import io.volgrid.protocol.files.table.Layout;
import io.volgrid.protocol.files.table.Table;
import io.volgrid.protocol.files.table.TimedTable;
import io.volgrid.protocol.files.table.WholeTable;
import io.volgrid.protocol.files.vendor.DatabentoRows;
import io.volgrid.protocol.files.vendor.DeribitFrames;
import io.volgrid.protocol.files.vendor.Listings;
import io.volgrid.protocol.files.vendor.OkxFrames;
import io.volgrid.protocol.files.vendor.RateRows;
import io.volgrid.protocol.files.vendor.TardisBookRows;
import io.volgrid.protocol.text.LineSplitter;
import io.volgrid.protocol.text.TickLines;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Chooses a file's reader by its content. */
final class Formats {
    private static final int HEAD_BYTES = 1 << 18;
    private static final int MAX_TITLE_ROWS = 30;
    private static final int SURE_MATCHES = 3;

    private Formats() {}

    private record Candidate(char delimiter, List<Dialect.Line> lines, int row, int matches) {
        List<String> cells(int offset) {
            int index = row + offset;
            return index < 0 || index >= lines.size()
                    ? List.of()
                    : lines.get(index).cells();
        }
    }

    static Source choose(Opened opened) throws IOException {
        String start = opened.text().peekLine().stripLeading();
        int limitBytes = opened.intake().options.limits().lineBytes();
        if (start.isEmpty() && opened.text().peek(limitBytes + 1).length() <= limitBytes) {
            start = opened.text().peek(limitBytes).stripLeading();
            if (start.isEmpty()) {
                throw new EmptyFile("the file is empty");
            }
        }
        if (start.startsWith("#") || start.startsWith("//") || start.startsWith("```")) {
            start = afterComments(opened.text());
        }
        if (start.startsWith("{")) {
            return objects(opened, start);
        }
        // A header may be in brackets too.
        boolean isList =
                start.startsWith("[") && opened.text().peek(HEAD_BYTES).matches("(?s)\\s*+\\[\\s*+(?:[\\[\\]{\"].*)?");
        return isList ? jsonTable(opened) : delimited(opened);
    }

    /** Blanks the comment lines above JSON. A table's reader passes over its own. */
    private static String afterComments(TextInput text) throws IOException {
        Matcher comments = Pattern.compile("(?:\\s*+(?:#|//|```).*+){1,30}+\\s*+(?=[{\\[])")
                .matcher(text.peek(HEAD_BYTES));
        if (comments.lookingAt()) {
            text.blank(comments.end());
        }
        return text.peekLine().stripLeading();
    }

    private static Source objects(Opened opened, String start) throws IOException {
        // Only tick lines on a pipe must be told from their first line alone.
        if (!opened.file().canReopen() && isTickLines(start)) {
            return new TickLineSource(opened, start);
        }
        String head = opened.text().peek(HEAD_BYTES).stripLeading();
        if (isTickLines(head)) {
            return new TickLineSource(opened, head);
        }
        // A recording may start with a long reply.
        head = opened.text().peek(opened.intake().options.limits().lineBytes() / 2 + 4 * HEAD_BYTES);
        if (head.contains("\"subscription\"") && head.contains("\"channel\"")) {
            return new DeribitFrames(opened.text(), opened.intake());
        }
        if (head.contains("\"arg\"") && head.contains("\"channel\"")) {
            return new OkxFrames(opened.text(), opened.intake());
        }
        return jsonTable(opened);
    }

    /** A table's rows may have a "type" too, but theirs is call or put. */
    private static boolean isTickLines(String head) {
        int key = head.indexOf("\"type\"");
        if (key < 0) {
            return false;
        }
        Matcher type = Pattern.compile("\"type\"\\s*:\\s*\"([^\"]{0,40})\"").matcher(head);
        if (type.find(key) && TickLines.TYPES.contains(type.group(1))) {
            return true;
        }
        return head.contains("\"time\"")
                && !Pattern.compile("(?i)\"(?:strike|strike_price|channel|call|put|c|p)\"")
                        .matcher(head)
                        .find();
    }

    private static Source jsonTable(Opened opened) throws IOException {
        ReadOptions options = opened.intake().options;
        JsonRows rows = new JsonRows(opened.text(), options.limits());
        try {
            if (!rows.next()) {
                throw new EmptyFile("the JSON holds no rows");
            }
        } finally {
            opened.intake().line = Math.max(rows.line, 1);
        }
        List<String> keys = rows.header();
        boolean isTick = keys.contains("time") && TickLines.TYPES.contains(rows.text(keys.indexOf("type")));
        if (isTick || keys.contains("method")) {
            throw new FileFault(
                    "ticks and frames are read as JSON Lines: write one object a line, with no list around");
        }
        rows.stay();
        opened.intake().line = 0;
        return table(new Table(rows, rows.header(), List.of(), List.of(), new Dialect(options, "", ','), null), opened);
    }

    private static Source delimited(Opened opened) throws IOException {
        ReadOptions options = opened.intake().options;
        int limitBytes = options.limits().lineBytes();
        String head = opened.text().peek(HEAD_BYTES);
        if (head.length() == HEAD_BYTES && head.indexOf('\n') < 0 && head.indexOf('\r') < 0) {
            opened.intake().line = 1;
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
        return table(new Table(rows, rows.header(), found.cells(-1), found.cells(1), dialect, opener), opened);
    }

    /** The first row whose cells are several known names; failing that, the one that comes nearest. */
    private static Candidate findHeader(String head, ReadOptions options) {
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

    private static int matches(Candidate candidate, ReadOptions options) {
        Header header = new Header(candidate.cells(0));
        if (Listings.recognises(header) || RateRows.recognises(header)) {
            return SURE_MATCHES;
        }
        // A column given by its number matches any row.
        Map<String, String> named = new TreeMap<>(options.columns());
        named.values().removeIf(name -> name.matches("#\\d+"));
        return new Layout(header, candidate.cells(-1), candidate.cells(1), named).matches();
    }

    private static Source table(Table table, Opened opened) throws IOException {
        ReadContext intake = opened.intake();
        Header header = new Header(table.names());
        if (Listings.recognises(header)) {
            return new WholeTable(table, intake, Source.Kind.LISTING, new Listings(intake));
        }
        if (RateRows.recognises(header)) {
            return new WholeTable(table, intake, Source.Kind.RATES, new RateRows(intake));
        }
        return new TimedTable(table, opened, cells -> {
            if (DatabentoRows.recognises(header)) {
                return new DatabentoRows(cells, intake);
            }
            Layout layout = table.layout(intake.options);
            return TardisBookRows.recognises(header)
                    ? new TardisBookRows(cells, layout, intake)
                    : new ChainRows(cells, layout, intake);
        });
    }
}
