/** Failure handling for background work: logging, backoff and threads. Internal. */
package io.volgrid.node.faults;
