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
    private final OutputStream out;
    private final PrintWriter err;

    public Console(InputStream in, OutputStream out, OutputStream err) {
        this.in = in;
        this.out = new StrictOutput(out);
        this.err = new PrintWriter(err, true, StandardCharsets.UTF_8);
    }

    public InputStream in() {
        return in;
    }

    /** Standard output, unbuffered. A failed write ends the command, quietly if the reader has merely left. */
    public OutputStream out() {
        return out;
    }

    public PrintWriter err() {
        return err;
    }

    /** Says something on standard error. */
    public void warn(String message) {
        err.println("volgrid: " + message);
    }

    /** Prints why a command failed, and returns the exit code for it. */
    public int report(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StrictOutput.Failure output) {
                if (output.isClosedPipe()) {
                    return DONE;
                }
                warn("cannot write the output: " + output.getMessage());
                return FAILED;
            }
            String mistake = mistakeIn(cause);
            if (mistake != null) {
                warn(mistake);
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

    private static @Nullable String mistakeIn(Throwable cause) {
        if (cause instanceof NoSuchFileException missing) {
            return missing.getFile() + ": no such file";
        }
        if (cause instanceof AccessDeniedException denied) {
            return denied.getFile() + ": permission denied";
        }
        boolean isUsers = cause instanceof BadInputException
                || cause instanceof ConfigException
                || cause instanceof FileSystemException
                || cause instanceof InvalidPathException;
        return isUsers ? cause.getMessage() : null;
    }
}
