/** The shard regions, the message serializer, and the singleton that keeps markets running. Internal. */
package io.volgrid.node.sharding;
