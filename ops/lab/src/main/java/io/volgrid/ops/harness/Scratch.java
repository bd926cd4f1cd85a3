package io.volgrid.ops.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** Temporary folders, free ports and waits with a timeout. */
public final class Scratch {
    /** Below the ephemeral range, so that no outgoing connection takes the port of a stopped node. */
    private static final int MIN_PORT = 20_000;

    private static final int PORT_COUNT = 12_000;
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(PORT_COUNT));
    private static final Duration TIMEOUT = Duration.ofMinutes(3);

    private Scratch() {}

    public static Path folder(String prefix) {
        return folder(Path.of(System.getProperty("java.io.tmpdir")), prefix);
    }

    public static Path folder(Path parent, String prefix) {
        try {
            return Files.createTempDirectory(parent, prefix);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A loopback port that is free now, and that this process has not returned recently. */
    public static int freePort() {
        IOException last = null;
        for (int tries = 0; tries < PORT_COUNT; tries++) {
            int port = MIN_PORT + NEXT_PORT.incrementAndGet() % PORT_COUNT;
            try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return probe.getLocalPort();
            } catch (IOException e) {
                last = e;
            }
        }
        throw new IllegalStateException("no loopback port is free", last);
    }

    /** Polls the condition, and throws {@link GaveUp} after three minutes. */
    public static void await(String what, BooleanSupplier condition) {
        long deadlineNanos = System.nanoTime() + TIMEOUT.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadlineNanos > 0) {
                throw new GaveUp("gave up waiting until " + what);
            }
            pause(50);
        }
    }

    public static void pause(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new GaveUp("interrupted");
        }
    }

    /** A wait timed out or was interrupted, or a step that the run depends on failed. */
    public static final class GaveUp extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public GaveUp(String message) {
            super(message);
        }
    }
}
