package io.volgrid.ops.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Temporary folders, free ports and bounded waits. */
public final class Scratch {
    /** Below the range that systems give to outgoing connections, so that a port stays free while its node is down. */
    private static final int LOWEST_PORT = 20_000;

    private static final int PORTS = 12_000;
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(PORTS));
    private static final Duration TIMEOUT = Duration.ofMinutes(3);

    private Scratch() {}

    public static Path folder(String prefix) {
        try {
            return Files.createTempDirectory(prefix);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void delete(Path folder) {
        try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A loopback port that is free now, and that this process has not handed out lately. */
    public static int freePort() {
        IOException last = null;
        for (int tries = 0; tries < PORTS; tries++) {
            int port = LOWEST_PORT + NEXT_PORT.incrementAndGet() % PORTS;
            try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return probe.getLocalPort();
            } catch (IOException e) {
                last = e;
            }
        }
        throw new IllegalStateException("no loopback port is free", last);
    }

    /** Waits for the condition, and fails after a few minutes. */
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

    /** Something that had to happen did not. */
    public static final class GaveUp extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public GaveUp(String message) {
            super(message);
        }
    }
}
