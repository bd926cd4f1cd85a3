/** Feeds that make the ticks of composites and pools from other markets of the cluster. Internal. */
package io.volgrid.node.derived;
