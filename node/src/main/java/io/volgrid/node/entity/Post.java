package io.volgrid.node.entity;

import io.volgrid.protocol.cluster.ClusterMessage;

/** Sends a message to the entity that it names, at most once. */
public interface Post {
    void send(ClusterMessage.Addressed message);
}
