package io.volgrid.ops.faults;

import static io.volgrid.ops.faults.ServedNode.INDEX;
import static io.volgrid.ops.faults.ServedNode.MARKET;
import static io.volgrid.ops.faults.ServedNode.START_MILLIS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.volgrid.ops.harness.NodeClient;
import io.volgrid.ops.harness.NodeProcess;
import io.volgrid.ops.harness.Scratch;
import io.volgrid.ops.harness.StalledReaders;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients that are slow or many are refused, and the node goes on serving the others. */
class SlowClientsTest {
    private static final String HISTORY = "/v1/indices/" + INDEX + "/history?limit=10000";

    @TempDir
    private Path folder;

    @Test
    void aSmallHeapOutlivesAHundredClientsThatDoNotReadTheirHistory() {
        try (ServedNode node = start("")) {
            node.store(ServedNode.opening(START_MILLIS));
            node.publishThrough(START_MILLIS);
            // Copies of the first value, further and further back.
            node.node.store().database().write(sql -> sql.update("""
                    WITH RECURSIVE back (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM back WHERE n < 10000)
                    INSERT INTO index_value SELECT series, time_ms - 1000 * n, until_ms, raw, spot, status, reason, detail
                    FROM index_value, back"""));
        }
        int port = Scratch.freePort();
        NodeClient client = NodeClient.onPort(port);
        try (NodeProcess process = NodeProcess.start(
                List.of("-Xmx256m", "-XX:+UseG1GC", "-XX:+ExitOnOutOfMemoryError"),
                Map.of(),
                folder.resolve("log"),
                List.of("serve", "--data", folder.resolve("data").toString(), "--port", Integer.toString(port)))) {
            Eventually.until("the node is ready", client::isReady);
            try (StalledReaders readers = new StalledReaders()) {
                assertEquals(Set.of(200, 429), Set.copyOf(readers.add(client, HISTORY, 100)));

                assertTrue(process.isAlive());
                assertEquals(
                        1_000,
                        client.list("/v1/indices/" + INDEX + "/history", "values")
                                .size());
            }
            Eventually.until(
                    "their memory is free again",
                    () -> client.list(HISTORY, "values").size() == 10_000);
        }
    }

    @Test
    void aLargeReplyArrivesWholeWithAndWithoutGzip() throws IOException {
        try (ServedNode node = start("")) {
            node.store(ServedNode.opening(START_MILLIS));
            node.publishThrough(START_MILLIS + 600_000);
            URLConnection request =
                    URI.create(node.client.url() + HISTORY).toURL().openConnection(Proxy.NO_PROXY);
            request.setRequestProperty("Accept-Encoding", "gzip");

            String plain = node.fetch(HISTORY).body();

            assertTrue(plain.length() > 100_000);
            assertEquals(601, NodeClient.parse(plain).path("values").size());
            try (InputStream in = new GZIPInputStream(request.getInputStream())) {
                assertEquals(plain, new String(in.readAllBytes(), StandardCharsets.UTF_8));
            }
        }
    }

    @Test
    void streamsLeaveConnectionsForOtherRequests() {
        String stream = "/v1/indices/" + INDEX + "/stream";
        try (ServedNode node =
                start("volgrid.http { streams = 3, stream-heartbeat = 50ms }\nakka.http.server.max-connections = 8")) {
            node.store(ServedNode.opening(START_MILLIS));
            node.publishThrough(START_MILLIS);
            try (StalledReaders readers = new StalledReaders()) {
                List<Integer> statuses = readers.add(node.client, stream, 40);

                assertEquals(3, Collections.frequency(statuses, 200));
                assertEquals(37, Collections.frequency(statuses, 429));
                assertEquals(List.of(200), readers.add(node.client, "/health/live", 1));
                assertEquals(
                        "1",
                        node.fetch(stream).headers().firstValue("Retry-After").orElseThrow());
            }
            Eventually.until("their places are free again", () -> {
                try (StalledReaders readers = new StalledReaders()) {
                    return readers.add(node.client, stream, 3).equals(List.of(200, 200, 200));
                }
            });
        }
    }

    @Test
    void aBodyTimesOutWithAReplyBeforeItsConnectionCountsAsIdle() throws IOException {
        try (ServedNode node = start("volgrid.http.body-timeout = 2500ms\nakka.http.server.idle-timeout = 1s");
                Socket socket = new Socket(InetAddress.getLoopbackAddress(), node.node.httpPort())) {
            String head =
                    "POST /v1/markets/" + MARKET + "/ticks HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 9\r\n\r\n{";
            socket.getOutputStream().write(head.getBytes(StandardCharsets.US_ASCII));

            assertEquals("HTTP/1.1 408", new String(socket.getInputStream().readNBytes(12), StandardCharsets.US_ASCII));
        }
    }

    private ServedNode start(String settings) {
        return new ServedNode(
                "volgrid { clock = ticks, index = [vxbt], data = \"" + folder.resolve("data") + "\" }\n" + settings);
    }
}
