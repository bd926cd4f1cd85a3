package io.volgrid.node.compat;

import akka.actor.typed.ActorRef;
import akka.serialization.Serializer;
import akka.serialization.Serializers;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.volgrid.calculators.model.Levels;
import io.volgrid.calculators.model.Tick;
import io.volgrid.protocol.binary.TickBlock;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A message or a stored record, as one line of a sample file.
 *
 * @param holds what the bytes mean, by component name, so that a change to both the writer and the reader shows too
 */
record SerializedSample(int serializer, String manifest, byte[] bytes, JsonNode holds) {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    static SerializedSample of(Serializer serializer, Object value) {
        return new SerializedSample(
                serializer.identifier(),
                Serializers.manifestFor(serializer, value),
                serializer.toBinary(value),
                describe(value, part -> {}));
    }

    /** The value as a tree of texts. The visitor sees every part of it, but for nulls. */
    static JsonNode describe(Object value, Consumer<Object> visitor) {
        if (value == null) {
            return NODES.nullNode();
        }
        visitor.accept(value);
        if (value instanceof TickBlock block) {
            return describe(block.ticks(), visitor);
        }
        if (value instanceof List<?> items) {
            ArrayNode array = NODES.arrayNode();
            items.forEach(item -> array.add(describe(item, visitor)));
            return array;
        }
        if (value instanceof Map<?, ?> entries) {
            ObjectNode object = NODES.objectNode();
            entries.forEach((key, item) -> object.set(key.toString(), describe(item, visitor)));
            return object;
        }
        if (value instanceof Record) {
            ObjectNode object = NODES.objectNode();
            if (value instanceof Tick) {
                object.put("type", value.getClass().getSimpleName());
            }
            for (RecordComponent component : value.getClass().getRecordComponents()) {
                object.set(component.getName(), describe(get(component, value), visitor));
            }
            return object;
        }
        if (value instanceof byte[] bytes) {
            return NODES.textNode(Arrays.toString(bytes));
        }
        if (value instanceof Levels levels) {
            return NODES.textNode(Arrays.toString(levels.toArray()));
        }
        return NODES.textNode(value instanceof ActorRef<?> ref ? ref.path().toString() : value.toString());
    }

    static Object get(RecordComponent component, Object record) {
        try {
            return component.getAccessor().invoke(record);
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }

    @Override
    public String toString() {
        return manifest;
    }
}
