package io.volgrid.node.http;

import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import akka.util.ByteString;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.Millis;
import org.jspecify.annotations.Nullable;

/** JSON replies. */
final class Json {
    private static final ObjectMapper MAPPER = new ObjectMapper();

    private Json() {}

    static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    static JsonNode tree(Object value) {
        return MAPPER.valueToTree(value);
    }

    /** ISO 8601, or null for {@link Millis#NEVER} and times derived from it. */
    static @Nullable String time(long timeMillis) {
        return timeMillis <= Millis.NEVER / 2 ? null : Millis.iso(timeMillis);
    }

    static HttpResponse reply(JsonNode document) {
        return reply(document.toString());
    }

    static HttpResponse reply(String rendered) {
        return HttpResponse.create().withEntity(ContentTypes.APPLICATION_JSON, ByteString.fromString(rendered + "\n"));
    }
}
