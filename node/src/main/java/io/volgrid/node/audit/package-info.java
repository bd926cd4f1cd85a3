/** Recalculation from a stored log with the single-threaded engine: recovery, explain, verify and export. Internal. */
package io.volgrid.node.audit;
