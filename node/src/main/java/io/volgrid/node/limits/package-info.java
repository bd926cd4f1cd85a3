/** Bounds on what requests may hold: memory, streams and threads. Internal. */
package io.volgrid.node.limits;
