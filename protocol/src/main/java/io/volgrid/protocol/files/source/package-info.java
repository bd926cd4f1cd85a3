/** Internal. What every file reader shares: its interface, context and instruments. Also reads tick lines. */
package io.volgrid.protocol.files.source;
