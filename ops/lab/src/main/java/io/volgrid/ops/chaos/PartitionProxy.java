package io.volgrid.ops.chaos;

import io.volgrid.ops.harness.Scratch;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stands between the other nodes and one node's cluster port. Each node dials out from its own loopback address, so
 * the relay knows both ends of a connection and can cut it: the bytes vanish, and nothing tells either end.
 */
final class PartitionProxy implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PartitionProxy.class);

    private final ServerSocket front;
    private final int backPort;
    private final Predicate<String> isCutFrom;

    PartitionProxy(int backPort, Predicate<String> isCutFrom) {
        this.backPort = backPort;
        this.isCutFrom = isCutFrom;
        try {
            front = new ServerSocket(Scratch.freePort(), 64, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        inBackground(this::accept);
    }

    int port() {
        return front.getLocalPort();
    }

    @Override
    public void close() {
        try {
            front.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void accept() {
        try {
            while (!front.isClosed()) {
                Socket caller = front.accept();
                inBackground(() -> forward(caller));
            }
        } catch (IOException e) {
            LOG.debug("a relay has closed", e);
        }
    }

    /** Akka's connections carry data one way only. One that has lost bytes is closed when the cut heals. */
    private void forward(Socket caller) {
        String from = caller.getInetAddress().getHostAddress();
        try (caller;
                Socket node = new Socket(InetAddress.getLoopbackAddress(), backPort)) {
            node.setTcpNoDelay(true);
            inBackground(() -> closeWith(node, caller, from));
            byte[] buffer = new byte[64 * 1024];
            boolean lostBytes = false;
            for (int read = caller.getInputStream().read(buffer);
                    read > 0;
                    read = caller.getInputStream().read(buffer)) {
                if (isCutFrom.test(from)) {
                    lostBytes = true;
                } else if (lostBytes) {
                    return;
                } else {
                    node.getOutputStream().write(buffer, 0, read);
                }
            }
        } catch (IOException e) {
            LOG.debug("a relayed connection has ended", e);
        }
    }

    private void closeWith(Socket node, Socket caller, String from) {
        try {
            node.getInputStream().transferTo(OutputStream.nullOutputStream());
            if (!isCutFrom.test(from)) {
                caller.close();
            }
        } catch (IOException e) {
            LOG.debug("a relayed connection has ended", e);
        }
    }

    private static void inBackground(Runnable job) {
        Thread thread = new Thread(job, "relay");
        thread.setDaemon(true);
        thread.start();
    }
}
