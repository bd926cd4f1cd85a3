/** Internal. The {@code chaos} command: injects faults into a cluster on loopback, then checks its results. */
package io.volgrid.ops.chaos;
