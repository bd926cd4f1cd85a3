/** Internal. What the venues' decoders share: order books, units of size and symbols. No I/O. */
package io.volgrid.protocol.venue;
