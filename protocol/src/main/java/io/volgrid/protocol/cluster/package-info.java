/** The messages between entities. Each may be lost or repeated, so each is safe to apply twice. Internal. */
package io.volgrid.protocol.cluster;
