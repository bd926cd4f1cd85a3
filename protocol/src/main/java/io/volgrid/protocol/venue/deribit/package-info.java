/** Internal. Deribit's JSON-RPC frames as ticks. */
package io.volgrid.protocol.venue.deribit;
