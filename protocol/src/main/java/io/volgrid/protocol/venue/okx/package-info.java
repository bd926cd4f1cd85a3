/** Internal. Decodes OKX's WebSocket frames into ticks. */
package io.volgrid.protocol.venue.okx;
