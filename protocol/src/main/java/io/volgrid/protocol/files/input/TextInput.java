package io.volgrid.protocol.files.input;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A file's text, decompressed and without its byte-order mark. Its start can be peeked at before it is read.
 *
 * <p>UTF-16 and UTF-32 are converted to UTF-8. Windows code pages are left unchanged: they agree with UTF-8 on every
 * character used in a number, a name or a delimiter.
 */
public final class TextInput extends InputStream {
    private static final int BLOCK_BYTES = 1 << 16;

    private final InputStream in;
    private final boolean compressed;
    private byte[] head = new byte[BLOCK_BYTES];
    private int position;
    private int filled;
    private boolean ended;

    private TextInput(InputStream in, boolean compressed) {
        this.in = in;
        this.compressed = compressed;
    }

    /** With {@code readAhead}, another thread decompresses. Use it only for files: a read from a pipe can block. */
    static TextInput of(InputStream raw, boolean readAhead) throws IOException {
        TextInput text = new TextInput(raw, false);
        // Some downloads are compressed twice.
        for (int layer = 0; layer < 2 && text.startsWith(0x1F, 0x8B); layer++) {
            InputStream inflated = new GZIPInputStream(new AlwaysAvailable(text), BLOCK_BYTES);
            text = new TextInput(readAhead && layer == 0 ? new ReadAhead(inflated) : inflated, true);
        }
        text.refuseBinaryFormats();
        Charset wide = text.wideEncoding();
        if (wide != null) {
            text = new TextInput(new AsUtf8(new InputStreamReader(text, wide)), text.compressed);
        }
        while (text.startsWith(0xEF, 0xBB, 0xBF)) {
            text.position += 3;
        }
        return text;
    }

    public boolean isCompressed() {
        return compressed;
    }

    /** Up to {@code count} unread bytes, as one character per byte, without consuming them. */
    public String peek(int count) throws IOException {
        fillTo(count);
        return new String(head, position, Math.min(count, filled - position), StandardCharsets.ISO_8859_1);
    }

    /** Peeks at all buffered bytes, blocking only until they include one whole line that is not blank. */
    public String peekLine() throws IOException {
        boolean begun = false;
        int i = 0;
        for (; i < BLOCK_BYTES && fillTo(i + 1); i++) {
            byte next = head[position + i];
            if (begun && (next == '\n' || next == '\r')) {
                break;
            }
            begun |= next < 0 || next > ' ';
        }
        return peek(filled - position);
    }

    /** Replaces the next {@code count} bytes, which must have been peeked at, with spaces. Line ends are kept. */
    public void blank(int count) {
        for (int i = position; i < position + count; i++) {
            head[i] = head[i] == '\n' || head[i] == '\r' ? head[i] : (byte) ' ';
        }
    }

    @Override
    public int read() throws IOException {
        return fillTo(1) ? head[position++] & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (position == filled) {
            return ended ? -1 : in.read(into, offset, length);
        }
        int count = Math.min(length, filled - position);
        System.arraycopy(head, position, into, offset, count);
        position += count;
        return count;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    private boolean fillTo(int count) throws IOException {
        if (position == filled) {
            position = 0;
            filled = 0;
        }
        while (filled - position < count && !ended) {
            if (filled == head.length) {
                head = Arrays.copyOf(head, 2 * filled);
            }
            int got = in.read(head, filled, head.length - filled);
            ended = got < 0;
            filled += Math.max(got, 0);
        }
        return filled - position >= count;
    }

    private boolean startsWith(int... bytes) throws IOException {
        for (int i = 0; i < bytes.length; i++) {
            if (!fillTo(i + 1) || (head[position + i] & 0xFF) != bytes[i]) {
                return false;
            }
        }
        return true;
    }

    private void refuseBinaryFormats() throws IOException {
        if (startsWith('P', 'K', 3, 4) || startsWith(0xD0, 0xCF, 0x11, 0xE0)) {
            throw new FileFault("this is a zip archive or a workbook: unpack it, or save the sheet as CSV");
        }
        if (startsWith(0x28, 0xB5, 0x2F, 0xFD) || startsWith(0xFD, '7', 'z', 'X') || startsWith('B', 'Z', 'h', '9')) {
            throw new FileFault("this is compressed with zstd, xz or bzip2, and only gzip is read: unpack it first");
        }
        if (startsWith('P', 'A', 'R', '1') || startsWith('D', 'B', 'N')) {
            throw new FileFault("this is Parquet or Databento's binary format: write it out as CSV");
        }
    }

    private @Nullable Charset wideEncoding() throws IOException {
        if (startsWith(0xFF, 0xFE, 0, 0) || startsWith(0, 0, 0xFE, 0xFF)) {
            return Charset.forName("UTF-32");
        }
        if (startsWith(0xFF, 0xFE) || startsWith(0xFE, 0xFF)) {
            return StandardCharsets.UTF_16;
        }
        String start = peek(4);
        if (start.length() < 4 || (start.charAt(0) == 0) == (start.charAt(1) == 0)) {
            return null;
        }
        if (start.charAt(1) == 0) {
            return start.charAt(3) == 0 ? StandardCharsets.UTF_16LE : null;
        }
        return start.charAt(2) == 0 ? StandardCharsets.UTF_16BE : null;
    }

    /** GZIPInputStream stops after one member of a gzip file if {@code available()} is 0, as it can be on a pipe. */
    private static final class AlwaysAvailable extends FilterInputStream {
        AlwaysAvailable(InputStream in) {
            super(in);
        }

        @Override
        public int available() {
            return 1;
        }
    }

    private static final class AsUtf8 extends BlockStream {
        private final Reader text;
        private final char[] chars = new char[BLOCK_BYTES / 4];

        AsUtf8(Reader text) {
            this.text = text;
        }

        @Override
        protected ByteBuffer nextBlock() throws IOException {
            int count = Math.max(text.read(chars), 0);
            return ByteBuffer.wrap(new String(chars, 0, count).getBytes(StandardCharsets.UTF_8));
        }

        @Override
        public void close() throws IOException {
            text.close();
        }
    }
}
