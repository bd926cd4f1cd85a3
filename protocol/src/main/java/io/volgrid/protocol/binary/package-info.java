/** Internal. Binary encodings of ticks, warnings and records, used in storage and between nodes. */
package io.volgrid.protocol.binary;
