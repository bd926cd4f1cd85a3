package io.volgrid.node.entity;

import io.volgrid.protocol.cluster.ClusterMessage;
import java.util.List;

/** Sends a message to the entity that it names, at most once. */
public interface EntitySender {
    void send(ClusterMessage.Addressed message);

    /** Sends in order. A post may bundle what it is given together. */
    default void sendAll(List<? extends ClusterMessage.Addressed> messages) {
        messages.forEach(this::send);
    }
}
