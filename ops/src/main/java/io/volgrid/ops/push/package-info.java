/** Sends files to a cluster so that each tick is stored exactly once. Internal. */
package io.volgrid.ops.push;
