package io.volgrid.node.feed.rates;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test plays the server on a plain socket, so that it can stall or stop at any byte. */
@Timeout(60)
class DownloadTest {
    private static final long SHORT_MILLIS = 3_000;
    private static final long LONG_MILLIS = 120_000;
    private static final String TEN_BYTE_HEADERS = "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 10\r\n\r\n";
    private static final String UNSIZED_HEADERS = "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n";

    private ServerSocket server;

    @BeforeEach
    void listen() throws IOException {
        server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
        server.setSoTimeout(30_000);
    }

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", TEN_BYTE_HEADERS + "12345"})
    void stalledHeadersOrBodyTimeOutAndCloseTheConnection(String sent) throws IOException {
        Future<byte[]> download = start(SHORT_MILLIS);

        try (Socket client = accept(sent)) {
            assertFails(download, "nothing was received for 3000 ms");
            assertEquals(-1, client.getInputStream().read());
        }
    }

    @Test
    void slowBodyMayTakeLongerThanTheTimeout() throws Exception {
        Future<byte[]> download = start(SHORT_MILLIS);

        try (Socket client = accept(TEN_BYTE_HEADERS)) {
            for (int i = 0; i < 10; i++) {
                Thread.sleep(SHORT_MILLIS / 8);
                client.getOutputStream().write('0' + i);
            }
            assertEquals("0123456789", new String(download.get(), US_ASCII));
        }
    }

    @Test
    void bodyOfTheMaximumSizeIsAccepted() throws Exception {
        Future<byte[]> download = start(LONG_MILLIS);

        accept(UNSIZED_HEADERS + "x".repeat(Download.MAX_BYTES)).close();

        assertEquals(Download.MAX_BYTES, download.get().length);
    }

    @Test
    void oversizedBodyFailsBeforeItEndsAndClosesTheConnection() throws IOException {
        Future<byte[]> download = start(LONG_MILLIS);

        try (Socket client = accept(UNSIZED_HEADERS + "x".repeat(Download.MAX_BYTES + 1))) {
            assertFails(download, "the reply is over 16777216 bytes");
            assertEquals(-1, client.getInputStream().read());
        }
    }

    @Test
    void truncatedBodyFails() throws IOException {
        Future<byte[]> download = start(LONG_MILLIS);

        accept(TEN_BYTE_HEADERS + "12345").close();

        assertFails(download, "content-length");
    }

    @Test
    void errorStatusFailsWithoutWaitingForItsBody() throws IOException {
        Future<byte[]> download = start(LONG_MILLIS);

        try (Socket unused = accept("HTTP/1.1 503 Busy\r\nContent-Length: 10\r\n\r\n")) {
            assertFails(download, "HTTP status 503");
        }
    }

    @Test
    void redirectIsFollowed() throws Exception {
        Future<byte[]> download = start(LONG_MILLIS);

        accept("HTTP/1.1 302 Found\r\nConnection: close\r\nLocation: /moved\r\nContent-Length: 0\r\n\r\n")
                .close();
        accept(TEN_BYTE_HEADERS + "0123456789").close();

        assertEquals("0123456789", new String(download.get(), US_ASCII));
    }

    private Future<byte[]> start(long timeoutMillis) {
        URI address = URI.create("http://127.0.0.1:" + server.getLocalPort() + "/rates");
        FutureTask<byte[]> download = new FutureTask<>(() -> Download.get(address, timeoutMillis));
        new Thread(download).start();
        return download;
    }

    /** Accepts a connection, reads its request and sends the text. */
    private Socket accept(String text) throws IOException {
        Socket client = server.accept();
        client.setSoTimeout(30_000);
        BufferedReader request = new BufferedReader(new InputStreamReader(client.getInputStream(), US_ASCII));
        assertTrue(request.lines().anyMatch(String::isEmpty));
        client.getOutputStream().write(text.getBytes(US_ASCII));
        return client;
    }

    private static void assertFails(Future<byte[]> download, String cause) {
        Throwable failure =
                assertThrows(ExecutionException.class, download::get).getCause();
        assertTrue(failure instanceof IOException && failure.getMessage().contains(cause), failure::toString);
    }
}
