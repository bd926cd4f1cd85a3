package io.volgrid.node.cluster;

import java.util.Optional;

/** What the database says of this node and of others. */
public interface Liveness {
    /** Names this run of this node: its address and a unique id. */
    String node();

    /** HOST:PORT of the cluster port. */
    default String address() {
        return addressOf(node());
    }

    static String addressOf(String node) {
        return node.substring(0, node.indexOf('#'));
    }

    /** Why this node cannot write now; empty when it can. */
    Optional<String> trouble();

    /** True if a look at the leases, taken after the given {@link System#nanoTime}, found none held by that node. */
    boolean isKnownDead(String otherNode, long sinceNanos);

    /** For the embedded database, which no other node can share. */
    record Alone(String node) implements Liveness {
        @Override
        public Optional<String> trouble() {
            return Optional.empty();
        }

        @Override
        public boolean isKnownDead(String otherNode, long sinceNanos) {
            return true;
        }
    }
}
