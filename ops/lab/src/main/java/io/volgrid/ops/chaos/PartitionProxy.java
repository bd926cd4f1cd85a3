package io.volgrid.ops.chaos;

import io.volgrid.node.faults.DaemonThreads;
import io.volgrid.ops.harness.Scratch;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.function.Predicate;
import org.apache.commons.io.function.Uncheck;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A TCP proxy in front of one node's cluster port. Each node connects from its own loopback address, so the proxy can
 * tell its peers apart. During a partition it drops the bytes without closing either end.
 */
final class PartitionProxy implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PartitionProxy.class);

    private final ServerSocket server;
    private final int nodePort;
    private final Predicate<String> isPartitionedFrom;

    PartitionProxy(int nodePort, Predicate<String> isPartitionedFrom) {
        this.nodePort = nodePort;
        this.isPartitionedFrom = isPartitionedFrom;
        server = Uncheck.get(() -> new ServerSocket(Scratch.freePort(), 64, InetAddress.getLoopbackAddress()));
        DaemonThreads.start("proxy", this::accept);
    }

    int port() {
        return server.getLocalPort();
    }

    @Override
    public void close() {
        Uncheck.run(server::close);
    }

    private void accept() {
        try {
            while (!server.isClosed()) {
                Socket peer = server.accept();
                DaemonThreads.start("proxy", () -> forward(peer));
            }
        } catch (IOException e) {
            LOG.debug("a partition proxy has closed", e);
        }
    }

    /** Akka's connections carry data one way only. One that lost bytes is closed once the partition ends. */
    private void forward(Socket peer) {
        String peerAddress = peer.getInetAddress().getHostAddress();
        try (peer;
                Socket node = new Socket(InetAddress.getLoopbackAddress(), nodePort)) {
            node.setTcpNoDelay(true);
            DaemonThreads.start("proxy", () -> closePeerAfterNode(node, peer, peerAddress));
            byte[] buffer = new byte[64 * 1024];
            boolean lostBytes = false;
            InputStream in = peer.getInputStream();
            for (int read = in.read(buffer); read > 0; read = in.read(buffer)) {
                if (isPartitionedFrom.test(peerAddress)) {
                    lostBytes = true;
                } else if (lostBytes) {
                    return;
                } else {
                    node.getOutputStream().write(buffer, 0, read);
                }
            }
        } catch (IOException e) {
            LOG.debug("a proxied connection has ended", e);
        }
    }

    private void closePeerAfterNode(Socket node, Socket peer, String peerAddress) {
        try {
            node.getInputStream().transferTo(OutputStream.nullOutputStream());
            if (!isPartitionedFrom.test(peerAddress)) {
                peer.close();
            }
        } catch (IOException e) {
            LOG.debug("a proxied connection has ended", e);
        }
    }
}
