/** Starts and stops a node. Internal: programs reach a node over HTTP. */
package io.volgrid.node;
