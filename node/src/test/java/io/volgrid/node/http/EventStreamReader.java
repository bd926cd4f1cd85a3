package io.volgrid.node.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.volgrid.node.ApiClient;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** A minimal client for server-sent events whose data is JSON. */
final class EventStreamReader implements AutoCloseable {
    private final Stream<String> body;
    private final Iterator<String> lines;
    private String lastId = "";

    EventStreamReader(ApiClient client, String path, String... headers) {
        HttpResponse<Stream<String>> reply = client.lines(path, headers);
        assertEquals(200, reply.statusCode());
        assertEquals(
                "text/event-stream", reply.headers().firstValue("Content-Type").orElseThrow());
        body = reply.body();
        lines = body.iterator();
    }

    List<JsonNode> take(int count) {
        List<JsonNode> values = new ArrayList<>();
        long deadline = System.nanoTime() + ApiClient.TIMEOUT.toNanos();
        String data = "";
        while (values.size() < count) {
            assertTrue(System.nanoTime() < deadline, "only " + values.size() + " of " + count + " events came");
            String line = lines.next();
            if (line.startsWith("id: ")) {
                lastId = line.substring("id: ".length());
            } else if (line.startsWith("data: ")) {
                data = line.substring("data: ".length());
            } else if (line.isEmpty() && !data.isEmpty()) {
                values.add(ApiClient.parse(data));
                data = "";
            }
        }
        return values;
    }

    String lastId() {
        return lastId;
    }

    @Override
    public void close() {
        body.close();
    }
}
