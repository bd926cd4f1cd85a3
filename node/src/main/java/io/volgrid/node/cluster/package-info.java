/** Cluster membership: leases in the database, seed nodes, and founding a new cluster. Internal. */
package io.volgrid.node.cluster;
