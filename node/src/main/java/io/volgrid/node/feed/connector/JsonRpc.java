package io.volgrid.node.feed.connector;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;

/** Numbers and sends the JSON-RPC 2.0 requests of one socket. The caller matches replies by id. */
public final class JsonRpc {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final TextSocket socket;
    private long lastId;

    public JsonRpc(TextSocket socket) {
        this.socket = socket;
    }

    public static JsonNode parse(String frame) throws JsonProcessingException {
        return JSON.readTree(frame);
    }

    /** Sends a request, and returns its id. */
    public long call(String method, Map<String, ?> params) {
        ObjectNode request = JSON.createObjectNode().put("jsonrpc", "2.0");
        request.put("id", ++lastId).put("method", method).set("params", JSON.valueToTree(params));
        socket.send(request.toString());
        return lastId;
    }
}
