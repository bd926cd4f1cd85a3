package io.volgrid.protocol.files.rows;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A cursor over a table's rows. Cells are ranges of bytes, so that parsing a number allocates no string. */
public abstract class Rows {
    byte[] bytes = new byte[0];
    int[] starts = new int[32];
    int[] ends = new int[32];
    int count;
    long line;

    /** Moves to the next row; false at the end. May be called again after it has refused a row. */
    public abstract boolean next() throws IOException;

    /** Releases resources other than the input stream. */
    public void close() throws IOException {}

    /** The line on which the current row starts. */
    public final long line() {
        return line;
    }

    /** The buffer that holds the current row, valid until {@link #next}. Not a copy. */
    public final byte[] bytes() {
        return bytes;
    }

    public final int start(int column) {
        return starts[column];
    }

    public final int end(int column) {
        return ends[column];
    }

    final void addCell(int start, int end) {
        if (count == starts.length) {
            starts = Arrays.copyOf(starts, 2 * count);
            ends = Arrays.copyOf(ends, 2 * count);
        }
        starts[count] = start;
        ends[count++] = end;
    }

    /** True also for a column that the table or the row does not have. */
    public final boolean isEmpty(int column) {
        return column < 0 || column >= count || starts[column] == ends[column];
    }

    public final String text(int column) {
        if (isEmpty(column)) {
            return "";
        }
        int start = starts[column];
        int length = ends[column] - start;
        for (int i = start; i < start + length; i++) {
            if (bytes[i] < 0 || bytes[i] == '"') {
                return cleaned(start, length);
            }
        }
        return new String(bytes, start, length, StandardCharsets.ISO_8859_1);
    }

    public final List<String> texts() {
        List<String> texts = new ArrayList<>(count);
        for (int column = 0; column < count; column++) {
            texts.add(text(column));
        }
        return texts;
    }

    private String cleaned(int start, int length) {
        String text = new String(bytes, start, length, StandardCharsets.UTF_8);
        if (text.indexOf(0xFFFD) >= 0) {
            text = new String(bytes, start, length, Charset.forName("windows-1252"));
        }
        text = Normalizer.normalize(text, Normalizer.Form.NFKC)
                .replace("\"\"", "\"")
                .replaceAll("\\p{Cf}", "")
                .replaceAll("\\p{Z}", " ")
                .strip();
        // Spreadsheets write ="..." to keep a cell as text.
        boolean isFormula = text.length() > 2 && text.startsWith("=\"") && text.endsWith("\"");
        return isFormula ? text.substring(2, text.length() - 1) : text;
    }
}
