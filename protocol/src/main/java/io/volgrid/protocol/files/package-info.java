/**
 * Internal. Reads files of any supported format as one stream of ticks. The subpackages are layers, each using only
 * those after it: vendor, chain, table, rows, source, input.
 */
package io.volgrid.protocol.files;
