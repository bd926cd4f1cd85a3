/** Internal. Reads the files that people have, whatever their format, as ticks. */
package io.volgrid.protocol.files;
