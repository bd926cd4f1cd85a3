package io.volgrid.protocol.files.table;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Millis;
import io.volgrid.calculators.model.Spelling;
import io.volgrid.protocol.Limits;
import io.volgrid.protocol.files.input.FileFault;
import io.volgrid.protocol.files.input.ReadOptions.DateOrder;
import io.volgrid.protocol.files.input.ReadOptions.DecimalMark;
import io.volgrid.protocol.files.rows.Rows;
import io.volgrid.protocol.text.Decimals;
import io.volgrid.protocol.text.Times;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses the current row's cells as numbers, times and books. Errors name the column. Column -1 is always blank. */
public final class Cells {
    private static final Set<String> NONE = Set.of(
            "", "-", "--", "---", "–", "—", ".", "n/a", "n.a.", "na", "#n/a", "<na>", "nan", "nat", "null", "none",
            "nil", "\\n");
    private static final Set<String> TRUE = Set.of("true", "yes", "y", "t", "1");
    private static final Set<String> FALSE = Set.of("", "false", "no", "n", "f", "0");
    private static final int EPOCH_SECONDS_DIGITS = 9;
    private static final long SPREADSHEET_DAY_OF_1970 = 25_569;

    private final Rows rows;
    private final Header header;
    private final Dialect dialect;

    private final BookCell books;
    private @Nullable DateOrder defaultOrder;
    private String lastTimeText = "";
    private long lastTimeMillis;

    Cells(Rows rows, Header header, Dialect dialect, Limits limits) {
        this.rows = rows;
        this.header = header;
        this.dialect = dialect;
        books = new BookCell(limits.levelsPerSide());
    }

    public Rows rows() {
        return rows;
    }

    public Header header() {
        return header;
    }

    public boolean isCommaDelimited() {
        return dialect.isCommaDelimited();
    }

    /** Sets the order of day and month to assume if neither the options nor the table's dates determine it. */
    public void setDefaultDateOrder(DateOrder order) {
        defaultOrder = order;
    }

    /** The cell's text, or "" for a placeholder such as N/A. */
    public String text(int column) {
        if (rows.isEmpty(column)) {
            return "";
        }
        String text = rows.text(column);
        return text.length() <= 4 && NONE.contains(text.toLowerCase(Locale.ROOT)) ? "" : text;
    }

    /** A finite number, or NaN for none. */
    public double number(int column) {
        if (rows.isEmpty(column)) {
            return Double.NaN;
        }
        int start = rows.start(column);
        int end = rows.end(column);
        double number = Decimals.parse(rows.bytes(), start, end);
        // 30.000 may be thirty thousand.
        boolean mayBeGrouped = end - start >= 5 && end - start <= 7 && rows.bytes()[end - 4] == '.' && number >= 1;
        if (Double.isFinite(number) && !(mayBeGrouped && dialect.mark(column) != DecimalMark.POINT)) {
            return number;
        }
        return parseFormatted(column, text(column));
    }

    /** A size: not negative, or NaN for none. */
    public double size(int column) {
        double number = number(column);
        if (number < 0) {
            throw fault(column, "must not be negative, but is " + Spelling.shorten(text(column)));
        }
        return number;
    }

    /** A price: not negative, and 0 for none. */
    public double price(int column) {
        double number = size(column);
        return number > 0 ? number : 0;
    }

    /** A number with an optional percent sign, not divided by 100; NaN for none. */
    public double percent(int column) {
        String text = text(column);
        return text.endsWith("%")
                ? parseFormatted(column, text.substring(0, text.length() - 1).strip())
                : number(column);
    }

    /** True unless the cell is blank or a word for "no". Such a column may hold an id instead of "true". */
    public boolean flag(int column) {
        return !FALSE.contains(text(column).toLowerCase(Locale.ROOT));
    }

    /** Like {@link #flag}, but refuses any word other than those for "yes" and "no". */
    public boolean trueOrFalse(int column) {
        String word = text(column).toLowerCase(Locale.ROOT);
        if (!TRUE.contains(word) && !FALSE.contains(word)) {
            throw fault(column, "must be true or false, but is '" + Spelling.shorten(text(column)) + "'");
        }
        return TRUE.contains(word);
    }

    public Levels levels(int column) {
        if (rows.isEmpty(column)
                || (rows.bytes()[rows.start(column)] != '[' && text(column).isEmpty())) {
            return Levels.EMPTY;
        }
        return books.read(rows.bytes(), rows.start(column), rows.end(column), header.name(column));
    }

    /** The row's time. If the cell holds only a time of day, the date comes from {@code dateColumn}. */
    public long timeMillis(int column, int dateColumn) {
        long count = epochCount(column);
        if (count >= 0) {
            try {
                return Times.ofEpoch(count);
            } catch (BadInputException e) {
                throw e.at(field(column));
            }
        }
        String text = text(column);
        if (text.isEmpty()) {
            throw fault(column, "is blank, but each row needs its time");
        }
        int colon = text.indexOf(':');
        if (colon > 0 && colon <= 2 && dateColumn >= 0) {
            text = text(dateColumn) + " " + text;
        }
        if (!text.equals(lastTimeText)) {
            lastTimeMillis = timeOf(text, field(column)).millis();
            lastTimeText = text;
        }
        return lastTimeMillis;
    }

    /** An instant, and whether its text was unambiguous: it had a zone or was an epoch count. */
    public record Time(long millis, boolean zoned) {}

    /** Parses a time in any supported form. An error's message starts with {@code where}. */
    public Time timeOf(String text, String where) {
        try {
            String iso = isIso(text) ? text : normaliseTime(text);
            boolean zoned = iso.indexOf('-') != 4
                    || iso.lastIndexOf('-') > 7
                    || iso.contains("+")
                    || Character.isLetter(iso.charAt(iso.length() - 1));
            return new Time(Times.parseMillis(iso), zoned);
        } catch (BadInputException e) {
            throw e.at(where);
        }
    }

    public String field(int column) {
        return "field '" + header.name(column) + "'";
    }

    public BadInputException fault(int column, String cause) {
        return BadInputException.inField(header.name(column), cause);
    }

    private static boolean isIso(String text) {
        return text.length() > 16
                && text.charAt(4) == '-'
                && text.charAt(7) == '-'
                && text.charAt(10) == 'T'
                && text.charAt(13) == ':';
    }

    private String normaliseTime(String text) {
        if (text.matches("20\\d{12}")) {
            return DateSpellings.toIso(text.substring(0, 8) + " " + text.substring(8), implied -> order(text, implied));
        }
        String iso = DateSpellings.toIso(text, implied -> order(text, implied));
        String plain = NumberSpellings.plain(iso, DecimalMark.POINT);
        plain = plain.isEmpty() ? NumberSpellings.plain(iso, DecimalMark.COMMA) : plain;
        double count = Decimals.parse(plain);
        if (count > SPREADSHEET_DAY_OF_1970 && count < 100_000) {
            long millis = Math.round((count - SPREADSHEET_DAY_OF_1970) * Millis.DAY);
            return Millis.iso(millis).replace("Z", "");
        }
        if (count < 1e8) {
            throw new BadInputException("'" + Spelling.shorten(text) + "' is not a date or a time");
        }
        if (plain.matches("\\d(?:\\.\\d{0,6})?E\\+\\d+")) {
            throw new BadInputException(
                    "'" + text + "' is a time that a spreadsheet has rounded: use the original file");
        }
        return Double.isNaN(count) ? iso : plain;
    }

    private DateOrder order(String text, @Nullable DateOrder implied) {
        DateOrder order = dialect.dateOrder();
        order = order != null ? order : implied;
        order = order != null ? order : defaultOrder;
        if (order == null) {
            throw new FileFault("'" + Spelling.shorten(text) + "' is ambiguous, with either the day or the month"
                    + " first: say which with --date-order dmy or --date-order mdy");
        }
        return order;
    }

    /** The cell as a whole number long enough to be an epoch count, else -1. */
    private long epochCount(int column) {
        int length = rows.isEmpty(column) ? 0 : rows.end(column) - rows.start(column);
        if (length < EPOCH_SECONDS_DIGITS || length == 14 || length > 19) {
            return -1;
        }
        long count = 0;
        for (int i = rows.start(column); i < rows.end(column); i++) {
            int digit = rows.bytes()[i] - '0';
            if (digit < 0 || digit > 9) {
                return -1;
            }
            count = count * 10 + digit;
        }
        return count;
    }

    private double parseFormatted(int column, String text) {
        if (text.isEmpty()) {
            return Double.NaN;
        }
        double withPoint = NumberSpellings.read(text, DecimalMark.POINT);
        double withComma = NumberSpellings.read(text, DecimalMark.COMMA);
        double number = Double.isNaN(withPoint) ? withComma : withPoint;
        if (!Double.isNaN(withComma) && withComma != number) {
            DecimalMark mark = dialect.mark(column);
            if (mark == null) {
                throw new FileFault("'" + text + "' is ambiguous, either " + Decimals.format(withPoint) + " or "
                                + Decimals.format(withComma) + ": say which with --decimal point or --decimal comma")
                        .at(field(column));
            }
            number = mark == DecimalMark.POINT ? withPoint : withComma;
        }
        if (!Double.isFinite(number)) {
            throw fault(column, "must be a finite number, but is '" + Spelling.shorten(text) + "'");
        }
        return number;
    }
}
