package io.volgrid.ops.command;

import io.volgrid.calculators.model.Millis;
import io.volgrid.protocol.files.TickFiles;
import java.io.PrintWriter;
import java.util.Locale;

/** One line on standard error that tells how far a long run has come. It shows only on a terminal. */
public final class Progress implements AutoCloseable {
    private static final long FIRST_AFTER_NANOS = 700_000_000;
    private static final long EVERY_NANOS = 150_000_000;
    private static final int TICKS_BETWEEN_LOOKS = 1024;
    private static final String CLEAR_LINE = "\r\033[K";

    private final PrintWriter err;
    private final String doing;
    private final boolean isOn;
    private long ticks;
    private long nextNanos = System.nanoTime() + FIRST_AFTER_NANOS;
    private boolean isShowing;

    /** A command that prints as it goes shows none while its output is on the terminal too. */
    public Progress(PrintWriter err, String doing, boolean printsAsItGoes) {
        this.err = err;
        this.doing = doing;
        // Java cannot tell which of its streams are terminals, so the launcher says.
        String terminals = System.getProperty("volgrid.terminals", "");
        isOn = terminals.contains("stderr") && !(printsAsItGoes && terminals.contains("stdout"));
    }

    void count(long timeMillis, TickFiles files) {
        if (++ticks % TICKS_BETWEEN_LOOKS == 0 && isOn && System.nanoTime() - nextNanos > 0) {
            nextNanos = System.nanoTime() + EVERY_NANOS;
            isShowing = true;
            err.print(String.format(
                    Locale.ROOT,
                    "%s%s: %s%,d ticks, at %s",
                    CLEAR_LINE,
                    doing,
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
