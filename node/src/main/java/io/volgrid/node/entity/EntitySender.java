package io.volgrid.node.entity;

import io.volgrid.protocol.cluster.ClusterMessage;
import java.util.List;

/** Sends a message to the entity that it names, at most once. */
public interface EntitySender {
    void send(ClusterMessage.Addressed message);

    /** Sends the messages in order. An implementation may bundle them. */
    default void sendAll(List<? extends ClusterMessage.Addressed> messages) {
        messages.forEach(this::send);
    }
}
