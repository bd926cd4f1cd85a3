package io.volgrid.ops.command;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** Buffered lines of UTF-8 on standard output, with the same line end on every system. */
public final class Lines implements AutoCloseable {
    private static final int FULL_CHARS = 32 << 10;

    private final OutputStream out;
    private final StringBuilder pending = new StringBuilder();

    public Lines(OutputStream out) {
        this.out = out;
    }

    public void add(String line) {
        pending.append(line).append('\n');
        if (pending.length() >= FULL_CHARS) {
            flush();
        }
    }

    public void flush() {
        if (pending.isEmpty()) {
            return;
        }
        byte[] bytes = pending.toString().getBytes(StandardCharsets.UTF_8);
        pending.setLength(0);
        try {
            out.write(bytes);
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        flush();
    }
}
