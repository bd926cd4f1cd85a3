package io.volgrid.node.cluster;

import java.util.Optional;

/** Whether this node and others are alive, according to their leases in the database. */
public interface Liveness {
    /** Identifies this process: its cluster address and an id that is new at each start. */
    String node();

    /** HOST:PORT of the cluster port. */
    default String address() {
        return addressOf(node());
    }

    static String addressOf(String node) {
        return node.substring(0, node.indexOf('#'));
    }

    /** Why this node cannot write now; empty when it can. */
    Optional<String> whyUnwritable();

    /** True if the leases, read after {@code sinceNanos} ({@link System#nanoTime}), held no fresh one for the node. */
    boolean isKnownDead(String otherNode, long sinceNanos);

    /** For the embedded database, which no other node can share. */
    record Alone(String node) implements Liveness {
        @Override
        public Optional<String> whyUnwritable() {
            return Optional.empty();
        }

        @Override
        public boolean isKnownDead(String otherNode, long sinceNanos) {
            return true;
        }
    }
}
