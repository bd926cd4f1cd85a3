/** Internal. The push command, which sends files to a cluster so that each tick is stored exactly once. */
package io.volgrid.ops.push;
