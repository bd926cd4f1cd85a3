package io.volgrid.protocol.text;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Splits a stream at LF, CR or CRLF. Memory is bounded by the limit on a line's length. */
public final class LineSplitter {
    private final InputStream in;
    private final int limitBytes;
    private byte[] buffer = new byte[1 << 15];
    private int filled;
    private int start;
    private int end;
    private int position;
    private long number;
    private boolean afterReturn;

    public LineSplitter(InputStream in, int limitBytes) {
        this.in = in;
        this.limitBytes = limitBytes;
    }

    public static LimitException tooLong(int limitBytes) {
        String limit = limitBytes % (1 << 20) == 0 ? (limitBytes >> 20) + " MiB" : limitBytes + " bytes";
        return new LimitException("the line is longer than the limit of " + limit, "line-size");
    }

    /** Moves to the next line that is not blank, trimmed and without a byte-order mark. */
    public boolean next() throws IOException {
        while (nextLine()) {
            if (end - start >= 3
                    && buffer[start] == (byte) 0xEF
                    && buffer[start + 1] == (byte) 0xBB
                    && buffer[start + 2] == (byte) 0xBF) {
                start += 3;
            }
            while (start < end && (buffer[start] == ' ' || buffer[start] == '\t')) {
                start++;
            }
            if (start < end) {
                return true;
            }
        }
        return false;
    }

    public byte[] bytes() {
        return buffer;
    }

    public int start() {
        return start;
    }

    public int length() {
        return end - start;
    }

    /** The current line's number, from 1. */
    public long number() {
        return number;
    }

    private boolean nextLine() throws IOException {
        start = position;
        number++;
        if (afterReturn && (position < filled || fill()) && buffer[position] == '\n') {
            start = ++position;
        }
        do {
            int i = position;
            while (i < filled && buffer[i] != '\n' && buffer[i] != '\r') {
                i++;
            }
            position = i;
            if (i - start > limitBytes) {
                throw tooLong(limitBytes);
            }
        } while (position == filled && fill());
        end = position;
        if (position == filled) {
            afterReturn = false;
            return end > start;
        }
        afterReturn = buffer[position++] == '\r';
        return true;
    }

    private boolean fill() throws IOException {
        if (start > 0) {
            System.arraycopy(buffer, start, buffer, 0, filled - start);
            filled -= start;
            position -= start;
            start = 0;
        }
        if (filled == buffer.length) {
            buffer = Arrays.copyOf(buffer, 2 * filled);
        }
        int count = in.read(buffer, filled, buffer.length - filled);
        filled += Math.max(count, 0);
        return count > 0;
    }
}
