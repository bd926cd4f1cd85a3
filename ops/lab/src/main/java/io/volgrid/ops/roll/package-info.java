/** Internal. The {@code roll} command: upgrades a cluster of an earlier release to this build, during a push. */
package io.volgrid.ops.roll;
