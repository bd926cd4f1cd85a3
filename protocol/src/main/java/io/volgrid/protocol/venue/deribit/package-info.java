/** Internal. Decodes Deribit's JSON-RPC frames into ticks. */
package io.volgrid.protocol.venue.deribit;
