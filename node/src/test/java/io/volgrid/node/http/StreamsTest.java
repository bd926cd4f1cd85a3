package io.volgrid.node.http;

import static io.volgrid.node.http.FlatMarket.START;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
import io.volgrid.node.ApiClient;
import io.volgrid.node.TestNode;
import io.volgrid.testing.Eventually;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StreamsTest {
    private static TestNode node;
    private static ApiClient http;

    @BeforeAll
    static void start(@TempDir Path data) {
        node = TestNode.onTicksClock(data, "volgrid.http { slow-reader-timeout = 2s, stream-heartbeat = 200ms }");
        http = node.http;
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void aStreamAndItsResumptionEqualTheHistory() {
        String index = "/v1/indices/resume-btc-vxbt-30d";
        http.publish("resume-btc", FlatMarket.snapshot(START, 0.6), START);
        List<JsonNode> streamed = new ArrayList<>();
        String lastId;
        try (EventStreamReader events = new EventStreamReader(http, index + "/stream")) {
            streamed.addAll(events.take(1));
            for (int second = 1; second <= 3; second++) {
                http.post("resume-btc", FlatMarket.clock(START + second * Millis.SECOND))
                        .ok();
                streamed.addAll(events.take(1));
            }
            // A burst, in which the node's listeners are told of only some values.
            http.post("resume-btc", FlatMarket.clock(START + 100 * Millis.SECOND))
                    .ok();
            streamed.addAll(events.take(50));
            lastId = events.lastId();
        }
        http.publish("resume-btc", "", START + 700 * Millis.SECOND);
        try (EventStreamReader events =
                new EventStreamReader(http, index + "/stream?after=0", "Last-Event-ID", lastId)) {
            streamed.addAll(events.take(647));
            http.post("resume-btc", FlatMarket.clock(START + 701 * Millis.SECOND))
                    .ok();
            streamed.addAll(events.take(1));
        }

        assertEquals(http.get(index + "/history").ok().get("values"), ApiClient.JSON.valueToTree(streamed));
        http.get(index + "/stream", "Last-Event-ID", "seven").problem(400, "Last-Event-ID");
    }

    @Test
    void aStalledReaderIsDroppedAndDelaysNobody() throws IOException {
        String stream = "/v1/indices/slow-btc-vxbt-30d/stream";
        // Three days of cuts are about 45 MB of events, more than any socket's buffers.
        long end = START + 3 * Millis.DAY;
        http.publish("slow-btc", FlatMarket.spot(START, 30_000), end);
        try (Socket stalled = http.raw("GET " + stream + "?after=0 HTTP/1.1\r\nHost: localhost\r\n\r\n");
                EventStreamReader active = new EventStreamReader(http, stream)) {
            active.take(1);
            http.post("slow-btc", FlatMarket.clock(end + Millis.SECOND)).ok();
            assertEquals(
                    Millis.iso(end + Millis.SECOND),
                    active.take(1).get(0).get("time").asText());

            Eventually.until("the stream is dropped", () -> http.metric("volgrid_streams_dropped_total") == 1);

            assertThrows(IOException.class, () -> stalled.getInputStream().transferTo(OutputStream.nullOutputStream()));
            http.post("slow-btc", FlatMarket.clock(end + 2 * Millis.SECOND)).ok();
            assertEquals(
                    Millis.iso(end + 2 * Millis.SECOND),
                    active.take(1).get(0).get("time").asText());
        }
        Eventually.until("the streams have ended", () -> http.metric("volgrid_streams_open") == 0);
    }
}
