/** Internal. The messages between entities. Each may be lost or repeated, and is safe to apply twice. */
package io.volgrid.protocol.cluster;
