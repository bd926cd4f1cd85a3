package io.volgrid.ops.command;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;

/** Makes write errors unchecked, so that a {@code PrintWriter} cannot swallow them. Closing only flushes. */
final class StrictOutput extends OutputStream {
    private final OutputStream out;

    static final class Failure extends RuntimeException {

        Failure(IOException cause) {
            super(cause.getMessage(), cause);
        }

        /** Java gives no error number, but the system's message contains "pipe" in most languages. */
        boolean isClosedPipe() {
            return String.valueOf(getMessage()).toLowerCase(Locale.ROOT).contains("pipe");
        }
    }

    StrictOutput(OutputStream out) {
        this.out = out;
    }

    @Override
    public void write(int oneByte) {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        try {
            out.write(bytes, offset, length);
        } catch (IOException e) {
            throw new Failure(e);
        }
    }

    @Override
    public void flush() {
        try {
            out.flush();
        } catch (IOException e) {
            throw new Failure(e);
        }
    }

    @Override
    public void close() {
        flush();
    }
}
