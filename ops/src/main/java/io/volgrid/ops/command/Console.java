package io.volgrid.ops.command;

import com.typesafe.config.ConfigException;
import io.volgrid.calculators.model.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A command's standard streams and exit codes. */
public final class Console {
    public static final int DONE = 0;

    /** There is no value, or a check failed. */
    public static final int FAILED = 1;

    public static final int BAD_INPUT = 2;

    private final InputStream in;
    private final OutputStream out;
    private final PrintWriter err;

    /** Standard output could not be written. It is unchecked, so that it ends the command from any depth. */
    private static final class OutputFailure extends RuntimeException {
        OutputFailure(IOException cause) {
            super(cause.getMessage(), cause);
        }
    }

    public Console(InputStream in, OutputStream out, OutputStream err) {
        this.in = in;
        this.out = out;
        this.err = new PrintWriter(err, true, StandardCharsets.UTF_8);
    }

    public InputStream in() {
        return in;
    }

    public PrintWriter err() {
        return err;
    }

    /** Writes to standard output as UTF-8, and flushes. */
    public void print(String text) {
        try {
            out.write(text.getBytes(StandardCharsets.UTF_8));
            out.flush();
        } catch (IOException e) {
            throw new OutputFailure(e);
        }
    }

    public void println(String line) {
        print(line + "\n");
    }

    /** Prints a line on standard error, after the program's name. */
    public void warn(String message) {
        err.println("volgrid: " + message);
    }

    /** Prints why a command failed and returns its exit code. A closed pipe, as after {@code head}, is no error. */
    public int report(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof OutputFailure output) {
                // Java gives no error number, but the system's message contains "pipe" in most languages.
                if (String.valueOf(output.getMessage()).toLowerCase(Locale.ROOT).contains("pipe")) {
                    return DONE;
                }
                warn("cannot write the output: " + output.getMessage());
                return FAILED;
            }
            String message = badInputMessage(cause);
            if (message != null) {
                warn(message);
                return BAD_INPUT;
            }
        }
        if (failure instanceof IOException || failure instanceof UncheckedIOException) {
            warn(String.valueOf(failure.getMessage()));
        } else {
            warn("this is a fault in volgrid, not in your input:");
            failure.printStackTrace(err);
        }
        return FAILED;
    }

    /** The message for an exception that the user's input caused; null for any other. */
    private static @Nullable String badInputMessage(Throwable cause) {
        if (cause instanceof NoSuchFileException missing) {
            return missing.getFile() + ": no such file";
        }
        if (cause instanceof AccessDeniedException denied) {
            return denied.getFile() + ": permission denied";
        }
        boolean isBadInput = cause instanceof BadInputException
                || cause instanceof ConfigException
                || cause instanceof FileSystemException
                || cause instanceof InvalidPathException;
        return isBadInput ? cause.getMessage() : null;
    }
}
