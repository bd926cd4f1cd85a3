package io.volgrid.ops.harness;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.function.Uncheck;

/** Clients that each send a request, read only its status, and then keep their connections open. */
public final class StalledReaders implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 60_000;
    private static final String STATUS_PREFIX = "HTTP/1.1 ";

    private final List<Socket> sockets = new ArrayList<>();

    /** Sends all the requests before it reads any status. Returns the statuses. */
    public List<Integer> add(NodeClient node, String path, int count) {
        byte[] request = ("GET " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n").getBytes(StandardCharsets.US_ASCII);
        int first = sockets.size();
        try {
            for (int i = 0; i < count; i++) {
                Socket socket = new Socket();
                sockets.add(socket);
                // A small window, so that the reply stays in the node and not in this machine's buffers.
                socket.setReceiveBufferSize(1_024);
                socket.setSoTimeout(TIMEOUT_MILLIS);
                socket.connect(
                        new InetSocketAddress(
                                InetAddress.getLoopbackAddress(),
                                URI.create(node.url()).getPort()),
                        TIMEOUT_MILLIS);
                socket.getOutputStream().write(request);
            }
            List<Integer> statuses = new ArrayList<>();
            for (Socket socket : sockets.subList(first, sockets.size())) {
                String start = new String(
                        socket.getInputStream().readNBytes(STATUS_PREFIX.length() + 3), StandardCharsets.US_ASCII);
                LabFailure.unless(start.startsWith(STATUS_PREFIX), "no answer to " + path);
                statuses.add(Integer.parseInt(start.substring(STATUS_PREFIX.length())));
            }
            return statuses;
        } catch (IOException e) {
            throw new UncheckedIOException("no answer to " + path, e);
        }
    }

    @Override
    public void close() {
        sockets.forEach(socket -> Uncheck.run(socket::close));
        sockets.clear();
    }
}
