package io.volgrid.node.api;

import java.util.SortedMap;

/**
 * A node of the cluster.
 *
 * @param shards how many shards it hosts of each entity type: market, instrument, expiry and index
 * @param entities how many entities of each type it hosts
 */
public record ClusterMember(
        String address,
        String status,
        boolean reachable,
        boolean self,
        boolean oldest,
        SortedMap<String, Integer> shards,
        SortedMap<String, Integer> entities) {}
