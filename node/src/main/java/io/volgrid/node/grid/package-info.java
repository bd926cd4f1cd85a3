/** A node's side of {@link io.volgrid.node.api.Grid}: the way in for ticks, and the ways to read. Internal. */
package io.volgrid.node.grid;
