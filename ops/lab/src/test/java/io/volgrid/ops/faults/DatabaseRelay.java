package io.volgrid.ops.faults;

import io.volgrid.node.faults.DaemonThreads;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import org.slf4j.LoggerFactory;

/** A TCP relay on loopback in front of PostgreSQL. It counts the traffic, and can silence open connections. */
final class DatabaseRelay implements AutoCloseable {
    final AtomicLong bytesFromServer = new AtomicLong();
    final AtomicLong requests = new AtomicLong();

    private final ServerSocket server = new ServerSocket(0, 64, InetAddress.getLoopbackAddress());
    private final String database;
    private final int databasePort;
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final Set<Socket> silenced = ConcurrentHashMap.newKeySet();

    DatabaseRelay(String database) throws IOException {
        this.database = database;
        databasePort = URI.create(database.substring("jdbc:".length())).getPort();
        DaemonThreads.start("relay", this::accept);
    }

    String url() {
        return database.replace(":" + databasePort + "/", ":" + server.getLocalPort() + "/");
    }

    /** Drops all further bytes of the open connections, as a firewall does. New connections work. */
    void silenceOpenConnections() {
        silenced.addAll(sockets);
    }

    void closeSilencedConnections() throws IOException {
        for (Socket socket : silenced) {
            socket.close();
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    private void accept() {
        try {
            while (!server.isClosed()) {
                Socket client = server.accept();
                Socket postgres = new Socket(InetAddress.getLoopbackAddress(), databasePort);
                sockets.addAll(List.of(client, postgres));
                DaemonThreads.start("relay", () -> forward(client, postgres, bytes -> requests.incrementAndGet()));
                DaemonThreads.start("relay", () -> forward(postgres, client, bytesFromServer::addAndGet));
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(DatabaseRelay.class).debug("the relay has closed", e);
        }
    }

    private void forward(Socket from, Socket to, IntConsumer counter) {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[64 << 10];
            InputStream in = from.getInputStream();
            for (int read = in.read(buffer); read > 0; read = in.read(buffer)) {
                if (!silenced.contains(from)) {
                    counter.accept(read);
                    to.getOutputStream().write(buffer, 0, read);
                }
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(DatabaseRelay.class).debug("a relayed connection has ended", e);
        }
    }
}
