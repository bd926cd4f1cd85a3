/** Logging and pacing for work that fails and is tried again. Internal. */
package io.volgrid.node.faults;
