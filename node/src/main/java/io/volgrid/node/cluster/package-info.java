/** What makes nodes a cluster: sharding, serialisation, leases and downing. Internal. */
package io.volgrid.node.cluster;
