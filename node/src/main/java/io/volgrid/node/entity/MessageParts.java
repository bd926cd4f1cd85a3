package io.volgrid.node.entity;

import io.volgrid.protocol.cluster.ClusterMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;

/** Splits a list into parts that each fit in one message between nodes. */
public final class MessageParts {
    private MessageParts() {}

    /**
     * Consecutive views of the list, each of at most {@link ClusterMessage#PART_BYTES}. A larger item gets a part of
     * its own, and an empty list has no parts.
     */
    public static <T> List<List<T>> split(List<T> items, ToIntFunction<T> maxBytes) {
        List<List<T>> parts = new ArrayList<>();
        int start = 0;
        int partBytes = 0;
        for (int i = 0; i < items.size(); i++) {
            int itemBytes = maxBytes.applyAsInt(items.get(i));
            if (partBytes + itemBytes > ClusterMessage.PART_BYTES && i > start) {
                parts.add(items.subList(start, i));
                start = i;
                partBytes = 0;
            }
            partBytes += itemBytes;
        }
        if (!items.isEmpty()) {
            parts.add(items.subList(start, items.size()));
        }
        return parts;
    }
}
