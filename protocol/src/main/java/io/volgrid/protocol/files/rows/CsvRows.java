package io.volgrid.protocol.files.rows;

import io.volgrid.calculators.model.BadInputException;
import io.volgrid.protocol.text.LimitException;
import io.volgrid.protocol.text.LineSplitter;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/**
 * The rows of delimited text, with any line end and with cells trimmed. Empty rows are left out.
 *
 * <p>It scans the bytes in place. FastCSV 4.4 works on chars, and with it a replay of a recorded day took about 1.3
 * times as long (the median of 14 interleaved warm runs).
 */
public final class CsvRows extends Rows {
    private static final int MORE = -1;
    private static final byte QUOTE = '"';
    private static final long EACH_BYTE = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final InputStream in;
    private final byte delimiter;
    private final int limitBytes;
    private int position;
    private int filled;
    private boolean ended;
    private long nextLine = 1;
    private int breaksInQuotes;
    private boolean unclosed;
    private List<String> header = List.of();
    private int headerCells;
    private byte[] lastHeaderCell = {};

    public CsvRows(InputStream in, char delimiter, int limitBytes) {
        this.in = in;
        this.delimiter = (byte) delimiter;
        this.limitBytes = limitBytes;
        bytes = new byte[1 << 16];
    }

    /** Uses the row on that line as the header. Later rows must have its width, and notes are skipped. */
    public void startAfterHeader(long headerLine) throws IOException {
        boolean more = true;
        while (more && line < headerLine) {
            more = next();
        }
        headerCells = count;
        while (count > 1 && isEmpty(count - 1)) {
            count--;
        }
        header = texts();
        lastHeaderCell = Arrays.copyOfRange(bytes, starts[Math.max(count - 1, 0)], ends[Math.max(count - 1, 0)]);
    }

    public List<String> header() {
        return header;
    }

    @Override
    public boolean next() throws IOException {
        while (nextRow()) {
            int used = count;
            while (used > 0 && starts[used - 1] == ends[used - 1]) {
                used--;
            }
            if (used == 0 || (!header.isEmpty() && (isNote(used) || repeatsHeader(used)))) {
                continue;
            }
            if (!header.isEmpty() && (count < header.size() || used > headerCells)) {
                throw wrongWidth();
            }
            return true;
        }
        return false;
    }

    private BadInputException wrongWidth() {
        String cause = "the row has " + count + (count == 1 ? " cell" : " cells") + " and the header " + header.size();
        if (count > header.size()) {
            return new BadInputException(cause + ": a cell that holds a '" + (char) delimiter + "' needs quotes");
        }
        return new BadInputException(cause + (ended && position == filled ? ": the file is cut short" : ""));
    }

    /** A comment, a total, or words alone in the first cell, such as "Source: Deribit". */
    private boolean isNote(int used) {
        if (isEmpty(0) || (used > 1 && bytes[starts[0]] != '#' && bytes[starts[0]] != 'T')) {
            return false;
        }
        String first = text(0);
        if (used > 1) {
            return first.startsWith("# ") || first.equalsIgnoreCase("Total");
        }
        return first.matches("(?s)(?:#|```|\\p{L}[\\p{L}.]*[: ]).*|\\(?\\d+ rows?\\)?|Total|\\x1A");
    }

    /** Concatenated files repeat their header. */
    private boolean repeatsHeader(int used) {
        return used == header.size()
                && Arrays.equals(bytes, starts[used - 1], ends[used - 1], lastHeaderCell, 0, lastHeaderCell.length)
                && texts().subList(0, used).equals(header);
    }

    private boolean nextRow() throws IOException {
        line = nextLine;
        int end = scanRow();
        for (; end == MORE; end = scanRow()) {
            if (filled - position > limitBytes + 2L) {
                throw tooLong();
            }
            fill();
        }
        if (position == filled) {
            return false;
        }
        if (ends[count - 1] - position > limitBytes) {
            throw tooLong();
        }
        position = end;
        nextLine += 1 + breaksInQuotes;
        if (unclosed) {
            throw new BadInputException("a quoted cell never ends: the file is cut short, or has a stray quote");
        }
        return true;
    }

    private BadInputException tooLong() {
        LimitException fault = LineSplitter.tooLong(limitBytes);
        return breaksInQuotes > 0 ? fault.at("a quoted cell runs on over many lines") : fault;
    }

    /** Finds the cells of the row at the position, and returns where the next row starts. */
    private int scanRow() {
        byte[] text = bytes;
        int limit = filled;
        count = 0;
        breaksInQuotes = 0;
        unclosed = false;
        int i = position;
        while (true) {
            while (i < limit && text[i] == ' ') {
                i++;
            }
            i = i < limit && text[i] == '"' ? scanQuoted(i) : scanPlain(i, i);
            if (i >= limit) {
                return ended ? limit : MORE;
            }
            if (text[i] != delimiter) {
                break;
            }
            i++;
        }
        if (text[i] == '\r' && i + 1 == limit) {
            return ended ? limit : MORE;
        }
        return text[i] == '\r' && text[i + 1] == '\n' ? i + 2 : i + 1;
    }

    private int scanPlain(int start, int from) {
        int end = cellEnd(from);
        addTrimmed(start, end);
        return end;
    }

    private int scanQuoted(int opening) {
        byte[] text = bytes;
        int limit = filled;
        int i = find(opening + 1, QUOTE);
        for (; i < limit; i = find(i + 1, QUOTE)) {
            if (text[i] == '"') {
                if (i + 1 == limit || text[i + 1] != '"') {
                    break;
                }
                i++;
            } else if (text[i] == '\n') {
                breaksInQuotes++;
            }
        }
        if (i == limit) {
            unclosed = true;
            addTrimmed(opening, limit);
            return limit;
        }
        int end = i + 1 < limit && text[i + 1] == delimiter ? i + 1 : cellEnd(i + 1);
        for (int after = i + 1; after < end; after++) {
            if (!isPadding(text[after])) {
                return scanPlain(opening, end);
            }
        }
        addTrimmed(opening + 1, i);
        return end;
    }

    private int cellEnd(int from) {
        int i = find(from, delimiter);
        while (i < filled && bytes[i] != delimiter && bytes[i] != '\n' && bytes[i] != '\r') {
            i = find(i + 1, delimiter);
        }
        return i;
    }

    /** The next index of the byte or of a control character, such as a line end. Scans eight bytes at a time. */
    private int find(int from, byte wanted) {
        byte[] text = bytes;
        int limit = filled;
        int i = from;
        for (; i + Long.BYTES <= limit; i += Long.BYTES) {
            long word = (long) WORDS.get(text, i);
            long difference = word ^ (wanted * EACH_BYTE);
            long hits = ((difference - EACH_BYTE) & ~difference) | ((word - ' ' * EACH_BYTE) & ~word);
            if ((hits & HIGH_BITS) != 0) {
                return i + Long.numberOfTrailingZeros(hits & HIGH_BITS) / Byte.SIZE;
            }
        }
        while (i < limit && text[i] != wanted && (text[i] < 0 || text[i] >= ' ')) {
            i++;
        }
        return i;
    }

    private void addTrimmed(int from, int to) {
        int start = from;
        int end = to;
        while (start < end && isPadding(bytes[start])) {
            start++;
        }
        while (end > start && isPadding(bytes[end - 1])) {
            end--;
        }
        addCell(start, end);
    }

    private static boolean isPadding(byte character) {
        return character <= ' ' && (character == ' ' || character == '\t' || character == '\n' || character == '\r');
    }

    private void fill() throws IOException {
        System.arraycopy(bytes, position, bytes, 0, filled - position);
        filled -= position;
        position = 0;
        if (filled == bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * filled);
        }
        filled += in.readNBytes(bytes, filled, bytes.length - filled);
        ended = filled < bytes.length;
    }
}
