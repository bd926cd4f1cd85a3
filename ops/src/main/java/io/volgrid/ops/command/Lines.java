package io.volgrid.ops.command;

/** Buffers lines for standard output. Each ends in a line feed on every platform. */
public final class Lines implements AutoCloseable {
    private static final int BUFFER_CHARS = 32 << 10;

    private final Console console;
    private final StringBuilder pending = new StringBuilder();

    public Lines(Console console) {
        this.console = console;
    }

    public void add(String line) {
        pending.append(line).append('\n');
        if (pending.length() >= BUFFER_CHARS) {
            flush();
        }
    }

    public void flush() {
        if (!pending.isEmpty()) {
            String text = pending.toString();
            pending.setLength(0);
            console.print(text);
        }
    }

    @Override
    public void close() {
        flush();
    }
}
