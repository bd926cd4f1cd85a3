package io.volgrid.ops.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.io.function.Uncheck;

/** Temporary folders and free ports. */
public final class Scratch {
    /** Below the ephemeral range, so that no outgoing connection takes the port of a stopped node. */
    private static final int MIN_PORT = 20_000;

    private static final int PORT_COUNT = 12_000;
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(PORT_COUNT));

    private Scratch() {}

    public static Path folder(String prefix) {
        return Uncheck.get(() -> Files.createTempDirectory(prefix));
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
}
