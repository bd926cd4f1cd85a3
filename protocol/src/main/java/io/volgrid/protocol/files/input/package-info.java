/** Internal. Opens files, handles gzip and encodings, and holds the user's options for reading. */
package io.volgrid.protocol.files.input;
