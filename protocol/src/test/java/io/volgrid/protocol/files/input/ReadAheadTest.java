package io.volgrid.protocol.files.input;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ReadAheadTest {
    /** Well past the first megabyte, which the caller's own thread reads. */
    private final byte[] bytes = new byte[3 << 20];

    @Test
    void bytesArriveInOrder() throws IOException {
        new Random(1).nextBytes(bytes);
        try (InputStream in = new ReadAhead(new ByteArrayInputStream(bytes))) {
            assertArrayEquals(bytes, in.readAllBytes());
        }
    }

    @Test
    void anUncheckedExceptionReachesTheReaderOnEveryLaterRead() throws IOException {
        RuntimeException bug = new IllegalStateException("bug");
        try (InputStream in = failingAtTheEnd(() -> {
            throw bug;
        })) {
            assertSame(bug, assertThrows(IOException.class, in::readAllBytes).getCause());
            assertSame(bug, assertThrows(IOException.class, in::read).getCause());
        }
    }

    @Test
    void anErrorReachesTheReader() throws IOException {
        Error error = new OutOfMemoryError("test");
        try (InputStream in = failingAtTheEnd(() -> {
            throw error;
        })) {
            assertSame(error, assertThrows(Error.class, in::readAllBytes));
        }
    }

    private InputStream failingAtTheEnd(Runnable failure) {
        return new ReadAhead(new SequenceInputStream(new ByteArrayInputStream(bytes), new InputStream() {
            @Override
            public int read() {
                failure.run();
                return -1;
            }
        }));
    }
}
