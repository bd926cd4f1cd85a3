package io.volgrid.ops.bench;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;

/** One kept-alive HTTP connection on loopback. A library's client would take more of two cores than the server does. */
final class RawHttpClient implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 120_000;
    private static final long RETRY_MILLIS = 50;
    private static final String LENGTH = "content-length:";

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

    static byte[] request(String method, String path, int bodyBytes) {
        String length = bodyBytes == 0 ? "" : "Content-Length: " + bodyBytes + "\r\n";
        return (method + " " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\n" + length + "\r\n")
                .getBytes(StandardCharsets.US_ASCII);
    }

    /** The body of a successful reply. From a server that is still starting, nothing, after a pause. */
    static String tryGet(int port, String path) {
        Timing.pauseMillis(RETRY_MILLIS);
        try (RawHttpClient client = new RawHttpClient(port)) {
            Reply reply = client.send(request("GET", path, 0));
            return reply.status() == 200 ? reply.text() : "";
        } catch (UncheckedIOException notListening) {
            return "";
        }
    }

    Reply send(byte[]... parts) {
        try {
            for (byte[] part : parts) {
                socket.getOutputStream().write(part);
            }
            int status = Integer.parseInt(readLine(), 9, 12, 10);
            int length = 0;
            for (String header = readLine(); !header.isEmpty(); header = readLine()) {
                if (header.regionMatches(true, 0, LENGTH, 0, LENGTH.length())) {
                    length = Integer.parseInt(header.substring(LENGTH.length()).strip());
                }
            }
            return new Reply(status, new String(in.readNBytes(length), StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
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
