/** The shard regions, the message serializer, and the timer that keeps markets running. Internal. */
package io.volgrid.node.sharding;
