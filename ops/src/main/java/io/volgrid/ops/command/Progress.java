package io.volgrid.ops.command;

import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.files.TickFiles;
import java.io.PrintWriter;
import java.util.Locale;

/** A progress line on standard error for a long run. Shown only on a terminal. */
public final class Progress implements AutoCloseable {
    private static final long INITIAL_DELAY_NANOS = 700_000_000;
    private static final long REFRESH_NANOS = 150_000_000;
    private static final int TICKS_PER_CLOCK_CHECK = 1024;
    private static final String CLEAR_LINE = "\r\033[K";

    private final PrintWriter err;
    private final String label;
    private final boolean isEnabled;
    private long ticks;
    private long nextNanos = System.nanoTime() + INITIAL_DELAY_NANOS;
    private boolean isShowing;

    /** With {@code streamsOutput}, the line is hidden if standard output is a terminal too: the two would mix. */
    public Progress(PrintWriter err, String label, boolean streamsOutput) {
        this.err = err;
        this.label = label;
        // Java cannot tell which of its streams are terminals, so the launcher sets this property.
        String terminals = System.getProperty("volgrid.terminals", "");
        isEnabled = terminals.contains("stderr") && !(streamsOutput && terminals.contains("stdout"));
    }

    void count(long timeMillis, TickFiles files) {
        if (++ticks % TICKS_PER_CLOCK_CHECK == 0 && isEnabled && System.nanoTime() - nextNanos > 0) {
            nextNanos = System.nanoTime() + REFRESH_NANOS;
            isShowing = true;
            err.print(String.format(
                    Locale.ROOT,
                    "%s%s: %s%,d ticks, at %s",
                    CLEAR_LINE,
                    label,
                    files.totalBytes() > 0 ? 100 * files.bytesRead() / files.totalBytes() + "%, " : "",
                    ticks,
                    Millis.iso(Millis.floor(timeMillis, Millis.SECOND))));
            err.flush();
        }
    }

    @Override
    public void close() {
        if (isShowing) {
            isShowing = false;
            err.print(CLEAR_LINE);
            err.flush();
        }
    }
}
