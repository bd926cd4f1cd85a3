package io.volgrid.ops.bench;

import io.volgrid.ops.harness.Timing;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.function.Consumer;
import org.apache.commons.io.function.Uncheck;

/** One keep-alive HTTP connection on loopback. A library client would use more CPU than the server under test. */
final class RawHttpClient implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 120_000;

    private static final String LENGTH_HEADER = "content-length:";

    private final Socket socket;
    private final InputStream in;
    private final StringBuilder line = new StringBuilder();

    record Reply(int status, String text) {}

    RawHttpClient(int port) {
        try {
            socket = new Socket(InetAddress.getLoopbackAddress(), port);
            socket.setTcpNoDelay(true);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            in = new BufferedInputStream(socket.getInputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] getRequest(String path) {
        return requestHead("GET", path, 0);
    }

    static byte[] requestHead(String method, String path, int bodyBytes) {
        String length = bodyBytes == 0 ? "" : "Content-Length: " + bodyBytes + "\r\n";
        return (method + " " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\n" + length + "\r\n")
                .getBytes(StandardCharsets.US_ASCII);
    }

    /** Runs the job on several connections at once, and waits for all. */
    static void inParallel(int port, int connections, Consumer<RawHttpClient> job) {
        Timing.inParallel(Collections.<Runnable>nCopies(connections, () -> {
            try (RawHttpClient client = new RawHttpClient(port)) {
                job.accept(client);
            }
        }));
    }

    /** Repeats a request on each connection for the given time, and at least once. Returns the seconds taken. */
    static double repeat(int port, int connections, long millis, Consumer<RawHttpClient> request) {
        long startNanos = System.nanoTime();
        inParallel(port, connections, client -> {
            do {
                request.accept(client);
            } while (Timing.secondsSince(startNanos) * 1e3 < millis);
        });
        return Timing.secondsSince(startNanos);
    }

    Reply send(byte[]... parts) {
        try {
            for (byte[] part : parts) {
                socket.getOutputStream().write(part);
            }
            int status = Integer.parseInt(readLine(), 9, 12, 10);
            int length = 0;
            for (String header = readLine(); !header.isEmpty(); header = readLine()) {
                if (header.regionMatches(true, 0, LENGTH_HEADER, 0, LENGTH_HEADER.length())) {
                    length = Integer.parseInt(
                            header.substring(LENGTH_HEADER.length()).strip());
                }
            }
            return new Reply(status, new String(in.readNBytes(length), StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        Uncheck.run(socket::close);
    }

    private String readLine() throws IOException {
        line.setLength(0);
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new EOFException("the server closed the connection");
            }
            line.append((char) next);
        }
        return line.substring(0, line.length() - 1);
    }
}
