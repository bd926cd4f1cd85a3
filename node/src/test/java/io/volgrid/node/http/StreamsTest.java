package io.volgrid.node.http;

import static io.volgrid.node.http.FlatMarket.START;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.calculators.model.Millis;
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

    @BeforeAll
    static void start(@TempDir Path data) {
        node = TestNode.start(data, "volgrid.http { slow-reader-timeout = 2s, stream-heartbeat = 200ms }");
    }

    @AfterAll
    static void stop() {
        node.close();
    }

    @Test
    void aStreamAndItsResumptionEqualTheHistory() {
        String index = "/v1/indices/resume-btc-vxbt-30d";
        node.publish("resume-btc", FlatMarket.snapshot(START, 0.6), START);
        List<JsonNode> streamed = new ArrayList<>();
        String lastId;
        try (Events events = new Events(node, index + "/stream")) {
            streamed.addAll(events.take(1));
            for (int second = 1; second <= 3; second++) {
                node.post("resume-btc", FlatMarket.clock(START + second * Millis.SECOND))
                        .ok();
                streamed.addAll(events.take(1));
            }
            // A burst, of which the node's listeners hear only some values.
            node.post("resume-btc", FlatMarket.clock(START + 100 * Millis.SECOND))
                    .ok();
            streamed.addAll(events.take(50));
            lastId = events.lastId();
        }
        node.publish("resume-btc", "", START + 700 * Millis.SECOND);
        try (Events events = new Events(node, index + "/stream?after=0", "Last-Event-ID", lastId)) {
            streamed.addAll(events.take(647));
            node.post("resume-btc", FlatMarket.clock(START + 701 * Millis.SECOND))
                    .ok();
            streamed.addAll(events.take(1));
        }

        assertEquals(node.get(index + "/history").ok().get("values"), ApiClient.JSON.valueToTree(streamed));
        node.get(index + "/stream", "Last-Event-ID", "seven").problem(400, "Last-Event-ID");
    }

    @Test
    void aReaderThatTakesNothingIsDroppedAndHoldsNobodyUp() throws IOException {
        String stream = "/v1/indices/slow-btc-vxbt-30d/stream";
        // Three days of cuts are about 45 MB of events, more than any socket's buffers.
        long end = START + 3 * Millis.DAY;
        node.publish("slow-btc", FlatMarket.spot(START, 30_000), end);
        try (Socket stalled = node.raw("GET " + stream + "?after=0 HTTP/1.1\r\nHost: localhost\r\n\r\n");
                Events lively = new Events(node, stream)) {
            lively.take(1);
            node.post("slow-btc", FlatMarket.clock(end + Millis.SECOND)).ok();
            assertEquals(
                    Millis.iso(end + Millis.SECOND),
                    lively.take(1).get(0).get("time").asText());

            ApiClient.await("the drop", () -> node.metric("volgrid_streams_dropped_total") == 1);

            assertThrows(IOException.class, () -> stalled.getInputStream().transferTo(OutputStream.nullOutputStream()));
            node.post("slow-btc", FlatMarket.clock(end + 2 * Millis.SECOND)).ok();
            assertEquals(
                    Millis.iso(end + 2 * Millis.SECOND),
                    lively.take(1).get(0).get("time").asText());
        }
        ApiClient.await("the streams' end", () -> node.metric("volgrid_streams_open") == 0);
    }
}
