package io.volgrid.protocol.cluster;

import io.volgrid.calculators.model.MarketId;

/** A message that may be sent between nodes. */
public interface ClusterMessage {
    /** Akka drops a message over 256 KiB, so long lists and {@link Fragment}s are sent in parts of about this size. */
    int PART_BYTES = 96 * 1024;

    /** A message for a sharded entity. */
    interface Addressed extends ClusterMessage {
        String entityId();
    }

    /** The id of a market's instrument, expiry or index. A market's name has no slash. */
    static String entityId(MarketId market, Object name) {
        return market + "/" + name;
    }

    /** The id of the relay, the entity that unpacks a shard's bundles. No market's name starts with '#'. */
    static String relayId(int shard) {
        return "#" + shard;
    }

    static boolean isRelay(String entityId) {
        return entityId.startsWith("#");
    }

    /** An entity's shard. Never change this: nodes that disagreed would run the entity twice. */
    static int shardOf(String entityId, int shards) {
        return isRelay(entityId)
                ? Integer.parseInt(entityId, 1, entityId.length(), 10)
                : Math.abs(entityId.hashCode() % shards);
    }
}
