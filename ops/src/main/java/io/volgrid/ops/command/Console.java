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
import org.jspecify.annotations.Nullable;

/** A command's standard streams and exit codes. */
public final class Console {
    public static final int DONE = 0;

    /** There is no value, or a check failed. */
    public static final int FAILED = 1;

    public static final int BAD_INPUT = 2;

    private final InputStream in;
    private final StrictOutput out;
    private final PrintWriter err;

    public Console(InputStream in, OutputStream out, OutputStream err) {
        this.in = in;
        this.out = new StrictOutput(out);
        this.err = new PrintWriter(err, true, StandardCharsets.UTF_8);
    }

    public InputStream in() {
        return in;
    }

    /** Standard output, unbuffered. A failed write throws an unchecked exception, for {@link #report}. */
    public OutputStream out() {
        return out;
    }

    public PrintWriter err() {
        return err;
    }

    /** Writes to standard output as UTF-8, and flushes. */
    public void print(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.write(bytes, 0, bytes.length);
        out.flush();
    }

    /** Prints a line on standard error, after the program's name. */
    public void warn(String message) {
        err.println("volgrid: " + message);
    }

    /** Prints why a command failed and returns its exit code. A closed pipe, as after {@code head}, is no error. */
    public int report(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StrictOutput.Failure output) {
                if (output.isClosedPipe()) {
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
