package io.volgrid.node.http;

import static io.volgrid.node.http.FlatMarket.START;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.ApiClient;
import io.volgrid.node.TestNode;
import io.volgrid.testing.Eventually;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostsTest {
    private static final String SPOT = FlatMarket.spot(START, 30_000);
    private static final int BATCH_BYTES = 1 << 20;
    private static TestNode node;
    private static ApiClient http;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = TestNode.onTicksClock(data, """
                volgrid.limits { batch-size = 1MiB, batch-ticks = 100 }
                volgrid.http { bodies-in-memory = 2MiB, allowed-hosts = [proxy.example] }
                """);
        http = node.http;
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream compressed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(compressed)) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        }
        return compressed.toByteArray();
    }

    private static long storedTicks(String market) {
        return http.get("/v1/markets/" + market).ok().get("ticks").asLong();
    }

    @Test
    void aRepeatedKeyIsAcknowledgedAndNotAppliedAgain() throws IOException {
        JsonNode first = http.post(
                        "keys-btc", SPOT, "Idempotency-Key", "k", "Content-Type", "application/x-www-form-urlencoded")
                .ok();
        long stored = storedTicks("keys-btc");
        JsonNode again = http.post("keys-btc", gzip(SPOT), "Idempotency-Key", "k", "Content-Encoding", "gzip")
                .ok();

        assertEquals(ApiClient.parse("{\"market\":\"keys-btc\",\"ticks\":1,\"duplicate\":false}"), first);
        assertTrue(again.get("duplicate").asBoolean());
        http.post("keys-btc", SPOT + SPOT, "Idempotency-Key", "k").problem(422);
        http.post("keys-btc", SPOT, "Idempotency-Key", "k".repeat(256)).problem(400, "Idempotency-Key");
        assertEquals(stored, storedTicks("keys-btc"));
    }

    @Test
    void oneBadLineRefusesTheBatchAndIsNamed() {
        http.post("bad-btc", SPOT).ok();
        long stored = storedTicks("bad-btc");
        double refused = http.metric("volgrid_ticks_refused_total{cause=\"bad-input\"}");

        JsonNode negative = http.post("bad-btc", SPOT + "\n" + FlatMarket.spot(START, -1) + SPOT)
                .problem(400, "line 3", "price");
        assertEquals(3, negative.get("line").asInt());
        assertEquals("price", negative.get("field").asText());
        assertEquals(refused + 3, http.metric("volgrid_ticks_refused_total{cause=\"bad-input\"}"));
        http.post("bad-btc", SPOT + SPOT.replace("{", "{\"market\":\"okx-btc\","))
                .problem(400, "line 2", "okx-btc");
        // The market, not the parser, finds this fault: the second tick, on the fourth line.
        String tomorrow = FlatMarket.spot(System.currentTimeMillis() + Millis.DAY, 1);
        http.post("bad-btc", "\n" + SPOT + "\n" + tomorrow).problem(400, "line 4");
        http.post("bad-btc", "\n").problem(400, "no tick");
        http.post("btc", SPOT).problem(400, "VENUE-ASSET");
        assertEquals(stored, storedTicks("bad-btc"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "method":"field 'bid'","revision":1,"tenor_days":30,"every":"1s"           | method
            "method":"vxtb","revision":1,"tenor_days":30,"every":"1s"                  | method
            "method":"vxbt","revision":99,"tenor_days":30,"every":"1s"                 | revision
            "method":"vxbt","revision":1,"tenor_days":0,"every":"1s"                   | tenor_days
            "method":"vxbt","revision":1,"tenor_days":30,"every":"1ms"                 | every
            "method":"vxbt","revision":1,"tenor_days":30,"every":"1s","id":"line 7: x" | id
            "it's":1,"it's":2                                                          | it's
            """)
    void theLineAndFieldAtFaultDoNotDependOnTheUsersText(String index, String field) {
        String settings = "{\"type\":\"settings\",\"time\":" + START + ",\"indices\":[{" + index + "}]}\n";
        http.post("fields-btc", SPOT).ok();

        // A market that exists checks a batch itself, and a new one is checked by the node that took the post.
        for (String market : List.of("fields-btc", "new-btc")) {
            JsonNode problem = http.post(market, SPOT + "\n" + settings).problem(400);

            assertEquals(3, problem.path("line").asInt(), problem.toString());
            assertEquals(field, problem.path("field").asText(), problem.toString());
        }
    }

    @Test
    void aBodyPastALimitIsRefusedByTheLimitsName() throws IOException {
        String padded = SPOT + "\n".repeat(BATCH_BYTES - SPOT.length());

        http.post("big-btc", padded + "\n").problem(413, "1 MiB", "batch-size");
        http.post("big-btc", "\n".repeat(20 * BATCH_BYTES)).problem(413, "batch-size");
        http.post("big-btc", gzip(padded + "\n"), "Content-Encoding", "gzip").problem(413, "batch-size");
        http.post("big-btc", SPOT.repeat(101)).problem(413, "100 ticks");
        http.post("big-btc", SPOT, "Content-Encoding", "gzip").problem(400, "gzip");
        http.post("big-btc", SPOT, "Content-Encoding", "br").problem(415, "gzip");
        String chunked = http.rawReply("POST /v1/markets/big-btc/ticks HTTP/1.1\r\nHost: localhost\r\n"
                + "Connection: close\r\nTransfer-Encoding: chunked\r\n\r\n100000\r\n" + padded
                + "\r\n1\r\n\n\r\n0\r\n\r\n");
        assertTrue(chunked.startsWith("HTTP/1.1 413"), chunked);
        http.get("/v1/markets/big-btc").problem(404);

        http.post("big-btc", padded).ok();
        http.post("big-btc", SPOT.repeat(100)).ok();
    }

    @Test
    void bodiesBeyondTheMemoryLimitGet429() throws IOException {
        String unfinished = "POST /v1/markets/slow-btc/ticks HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                + BATCH_BYTES + "\r\n\r\n" + "\n".repeat(BATCH_BYTES - 1);
        List<Socket> senders = new ArrayList<>();
        try {
            // A probe can cause a sender to be refused, so add senders until two of them fill the memory limit.
            Eventually.until("a post gets 429", () -> {
                senders.add(http.raw(unfinished));
                ApiClient.Reply probe = http.post("slow-btc", SPOT);
                return probe.status() == 429 && probe.header("Retry-After").equals("1");
            });
        } finally {
            for (Socket sender : senders) {
                sender.close();
            }
        }

        Eventually.until(
                "the memory is released",
                () -> http.post("slow-btc", SPOT + "\n".repeat(BATCH_BYTES / 2)).status() == 200);
    }

    @Test
    void marksAreStoredWithTheirBatchAndMustContinue() {
        String first = "aa::b1:1:" + START + ":more";
        assertEquals(
                "", http.get("/v1/markets/marks-btc/marks").ok().get("marks").asText());

        http.post("marks-btc", SPOT, "Volgrid-Marks", first).ok();

        assertEquals(
                first, http.get("/v1/markets/marks-btc/marks").ok().get("marks").asText());
        http.post("marks-btc", SPOT, "Volgrid-Marks", "aa:ff:b2:2:" + START + ":end")
                .problem(409);
        http.post("marks-btc", SPOT, "Volgrid-Marks", "nonsense").problem(400, "Volgrid-Marks");
    }

    @Test
    void withoutATokenOtherSitesAreKeptOut() throws IOException {
        http.post("site-btc", SPOT, "Origin", "https://other.example").problem(403, "Origin");
        http.post("site-btc", SPOT, "Origin", "null").problem(403, "Origin");
        http.post("site-btc", SPOT, "Origin", "http://127.0.0.1:1").problem(403, "Origin");
        for (String rebound : List.of("other.example", "127.0.0.1.other.example", "localhost.other.example")) {
            assertTrue(postAs(rebound).startsWith("HTTP/1.1 403"), rebound);
        }
        http.get("/v1/markets/site-btc").problem(404);

        for (String own : List.of("localhost:8080", "[::1]:8080", "127.0.0.1", "proxy.example")) {
            assertTrue(postAs(own).startsWith("HTTP/1.1 200"), own);
        }
    }

    /** Only the headers carry the name: the connection is to the test's node. */
    private static String postAs(String host) throws IOException {
        return http.rawReply("POST /v1/markets/site-btc/ticks HTTP/1.1\r\nHost: " + host + "\r\nOrigin: http://" + host
                + "\r\nConnection: close\r\nContent-Length: " + SPOT.length() + "\r\n\r\n" + SPOT);
    }
}
